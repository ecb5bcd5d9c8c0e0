// Registers of each kind that Yosys names or stores in its own way.
module stage(input clk, input [1:0] d, output reg [1:0] q);
  initial q = 2;
  always @(posedge clk) q <= d;
endmodule

module top(input clk, input [3:0] d, output [3:0] y);
  reg [7:4] count = 5;
  reg [1:0] free;
  reg [1:0] mem [4:5];
  wire [1:0] staged;
  stage u(clk, d[1:0], staged);
  initial begin mem[4] = 1; mem[5] = 3; end
  always @(posedge clk) begin
    count <= count + 4'd1;
    free <= free ^ d[3:2];
    mem[{2'b10, d[0]}] <= free;
  end
  assign y = count * d + {staged, mem[{2'b10, d[1]}]};
endmodule
