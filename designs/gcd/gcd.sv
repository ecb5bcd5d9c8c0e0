// The greatest common divisor by Euclid's subtractions, one in each cycle.
module gcd #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: only the first operand is tested for 0
) (
    input                  clk,
    input                  start,
    input      [WIDTH-1:0] x,
    input      [WIDTH-1:0] y,
    output reg             busy = 0,
    output reg [WIDTH-1:0] result = 0
);
  reg [WIDTH-1:0] a = 0;
  reg [WIDTH-1:0] b = 0;

  wire finished = a == 0 || (!BROKEN && b == 0);

  always @(posedge clk)
    if (!busy) begin
      if (start) begin
        busy <= 1;
        a    <= x;
        b    <= y;
      end
    end else if (finished) begin
      busy   <= 0;
      result <= a | b;
    end else if (a >= b) a <= a - b;
    else b <= b - a;

`ifdef FORMAL
`ifdef HEADWAY
  finishes: assert property (@(posedge clk) busy |-> s_eventually !busy);
`else  // the same, in a form that Yosys alone reads
  always @* finishes : assert property (s_eventually !busy);
`endif
`endif
endmodule
