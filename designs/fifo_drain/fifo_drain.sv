// The pointers of a ring buffer in external memory. They run freely and wrap, and their low
// bits are the addresses. A flush shuts out the writer until the reader has caught up.
module fifo_drain #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: the reader waits for two words, even in a flush
) (
    input                  clk,
    input                  flush,
    input                  in_valid,
    output                 in_ready,
    output     [WIDTH-2:0] write_addr,
    output                 out_valid,
    input                  out_ready,
    output     [WIDTH-2:0] read_addr,
    output reg             flushing = 0
);
  reg [WIDTH-1:0] wr = 0;
  reg [WIDTH-1:0] rd = 0;

  wire empty = wr == rd;
  wire full = wr == {!rd[WIDTH-1], rd[WIDTH-2:0]};

  assign in_ready   = !full && !flushing;
  assign out_valid  = !empty && !(BROKEN && wr == rd + 1'b1);
  assign write_addr = wr[WIDTH-2:0];
  assign read_addr  = rd[WIDTH-2:0];

  always @(posedge clk) begin
    if (in_valid && in_ready) wr <= wr + 1'b1;
    if (out_valid && out_ready) rd <= rd + 1'b1;
    flushing <= flushing ? !empty : flush;
  end

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  reader_takes: assume property (s_eventually out_ready);
  flush_ends: assert property (flushing |-> s_eventually !flushing);
`else  // the same, in a form that Yosys alone reads
  always @* reader_takes : assume property (s_eventually out_ready);
  always @* flush_ends : assert property (s_eventually !flushing);
`endif
`endif
endmodule
