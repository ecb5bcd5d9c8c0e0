`include "link.svh"

// Sends a frame, and again after each time-out, until it is acknowledged or the tries are used up.
// With NEVER_GIVE_UP it tries for ever.
module sender #(
    parameter PATIENCE = 15
) (
    input      clk,
    input      rst,
    input      go,
    input      ack,
    output reg busy
);
  reg [1:0] tries;
  wire expired;

  timer #(.LIMIT(PATIENCE)) patience (.clk(clk), .start(!busy || expired), .expired(expired));

  always @(posedge clk)
    if (rst || !busy) begin
      busy  <= go && !rst;
      tries <= `MOST_TRIES;
    end else if (ack) busy <= 0;
`ifndef NEVER_GIVE_UP
    else if (expired) begin
      busy  <= tries != 0;
      tries <= tries - 1'b1;
    end
`endif
endmodule
