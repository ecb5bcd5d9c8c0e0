// A round-robin arbiter. A client keeps its grant until the resource is done.
module arbiter #(parameter N = 4) (
    input clk, rst, done,
    input [N-1:0] request,
    output reg [N-1:0] grant
);
  reg [$clog2(N)-1:0] turn;

  always @(posedge clk)
    if (rst) begin
      grant <= 0;
      turn <= 0;
    end else if (grant == 0) begin
      grant[turn] <= request[turn];
      turn <= turn == N - 1 ? 0 : turn + 1;
    end else if (done) begin
      grant <= 0;
`ifdef BROKEN
      turn <= 0;
`endif
    end
endmodule
