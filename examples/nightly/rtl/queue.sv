`include "link.svh"

// A FIFO. DEPTH is a power of two.
module queue #(
    parameter DEPTH = 4,
    parameter WIDTH = `BYTE
) (
    input              clk,
    input              rst,
    input              push,
    input  [WIDTH-1:0] in,
    input              pop,
    output [WIDTH-1:0] out,
    output             empty,
    output             full
);
  localparam BITS = $clog2(DEPTH);

  reg [WIDTH-1:0] words[0:DEPTH-1];
  reg [BITS:0] head, tail;
  wire [BITS:0] fill = tail - head;

  assign out   = words[head[BITS-1:0]];
  assign empty = fill == 0;
  assign full  = fill == DEPTH;

  always @(posedge clk)
    if (rst) begin
      head <= 0;
      tail <= 0;
    end else begin
      if (push && !full) begin
        words[tail[BITS-1:0]] <= in;
        tail <= tail + 1'b1;
      end
      if (pop && !empty) head <= head + 1'b1;
    end
endmodule
