// A round-robin arbiter for four clients. The owner keeps the bus until it drops its
// request or its time is up. The search for the next owner starts just after it.
module rr_arbiter #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: the search starts at the last owner itself
) (
    input              clk,
    input  [      3:0] request,
    input  [WIDTH-1:0] quantum,
    output [      3:0] grant
);
  reg             busy = 0;
  reg [      1:0] owner = 0;
  reg [WIDTH-1:0] hold = 0;

  wire [1:0] first = BROKEN ? owner : owner + 1'b1;
  wire [3:0] rotated = {request, request} >> first;
  wire [1:0] offset = rotated[0] ? 0 : rotated[1] ? 1 : rotated[2] ? 2 : 3;

  assign grant = {3'b0, busy} << owner;

  always @(posedge clk)
    if (busy) begin
      if (hold == 0 || (request & grant) == 0) busy <= 0;
      else hold <= hold - 1'b1;
    end else if (request != 0) begin
      busy  <= 1;
      owner <= first + offset;
      hold  <= quantum;
    end

`ifdef FORMAL
  // A client may withdraw its request.
  wire settled = grant[2] || !request[2];
`ifdef HEADWAY
  served: assert property (@(posedge clk) request[2] |-> s_eventually settled);
`else  // the same, in a form that Yosys alone reads
  always @* if (request[2]) served : assert property (s_eventually settled);
`endif
`endif
endmodule
