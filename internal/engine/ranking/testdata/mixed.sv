
// Two memory FIFOs in series, with a link between them that may stall.
module series_fifos #(parameter N = 4, BUG = 0) (input clk, push, link, pop, input [7:0] data);
  localparam A = $clog2(N);
  reg [7:0] a[0:N-1], b[0:N-1];
  reg [A:0] a_wr = 0, a_rd = 0, b_wr = 0, b_rd = 0;
  wire put = push && (a_wr ^ a_rd) != N, get = pop && b_wr != b_rd;
  wire offer = link && a_wr != a_rd, move = offer && (b_wr ^ b_rd) != N;
  always @(posedge clk) begin
    if (put) begin a[a_wr[A-1:0]] <= data; a_wr <= a_wr + 1; end
    if (BUG ? offer : move) a_rd <= a_rd + 1;
    if (move) begin b[b_wr[A-1:0]] <= a[a_rd[A-1:0]]; b_wr <= b_wr + 1; end
    if (get) b_rd <= b_rd + 1;
  end
  always @* if (put && data == 8'h77) assert property (s_eventually get && b[b_rd[A-1:0]] == 8'h77);
  assume property (s_eventually link);
  assume property (s_eventually pop);
endmodule
