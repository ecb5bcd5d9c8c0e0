// A pacer lets one request through, then rests for GAP cycles, counted two at a time.
module pacer #(
    parameter WIDTH  = 32,    // bits of the timer, at least 12
    parameter GAP    = 1000,
    parameter BROKEN = 0      // 1: a 12-bit timer starts odd, and so misses 0 on every wrap
) (
    input      clk,
    input      request,
    output     grant,
    output reg resting = 0
);
  reg [(BROKEN ? 12 : WIDTH)-1:0] timer = 0;

  assign grant = request && !resting;

  always @(posedge clk)
    if (grant) begin
      resting <= 1;
      timer   <= BROKEN ? GAP | 1 : GAP & ~1;
    end else if (timer == 0) resting <= 0;
    else timer <= timer - 2'd2;

`ifdef FORMAL
`ifdef HEADWAY
  wakes: assert property (@(posedge clk) resting |-> s_eventually !resting);
`else  // the same, in a form that Yosys alone reads
  always @* wakes : assert property (s_eventually !resting);
`endif
`endif
endmodule
