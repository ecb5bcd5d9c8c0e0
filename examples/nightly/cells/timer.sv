// Counts down from LIMIT after each start.
module timer #(
    parameter LIMIT = 15
) (
    input  clk,
    input  start,
    output expired
);
  reg [$clog2(LIMIT+1)-1:0] left;

  assign expired = left == 0;

  always @(posedge clk)
    if (start) left <= LIMIT;
    else if (!expired) left <= left - 1'b1;
endmodule
