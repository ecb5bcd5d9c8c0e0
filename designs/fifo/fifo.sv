// A FIFO in a memory, with valid and ready at both ends. The pointers have one more bit
// than an address, which tells a full memory from an empty one.
module fifo #(
    parameter WIDTH  = 32,
    parameter DEPTH  = 8,    // a power of two
    parameter BROKEN = 0     // 1: the full flag comes a cycle late
) (
    input              clk,
    input              in_valid,
    output             in_ready,
    input  [WIDTH-1:0] in_data,
    output             out_valid,
    input              out_ready,
    output [WIDTH-1:0] out_data
);
  localparam BITS = $clog2(DEPTH);

  reg [WIDTH-1:0] mem[0:DEPTH-1];
  reg [   BITS:0] wr = 0;
  reg [   BITS:0] rd = 0;
  reg             was_full = 0;

  wire full = wr == {~rd[BITS], rd[BITS-1:0]};
  wire push = in_valid && in_ready;
  wire pop = out_valid && out_ready;

  assign in_ready  = BROKEN ? !was_full : !full;
  assign out_valid = wr != rd;
  assign out_data  = mem[rd[BITS-1:0]];

  always @(posedge clk) begin
    if (push) begin
      mem[wr[BITS-1:0]] <= in_data;
      wr <= wr + 1'b1;
    end
    if (pop) rd <= rd + 1'b1;
    was_full <= full;
  end

`ifdef FORMAL
  // Any word, chosen once and then held.
  (* anyconst *) reg [WIDTH-1:0] mark;

`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  reader_takes: assume property (s_eventually out_ready);
  word_leaves: assert property (push && in_data == mark |-> s_eventually pop && out_data == mark);
`else  // the same, in a form that Yosys alone reads
  always @* reader_takes : assume property (s_eventually out_ready);
  always @* if (push && in_data == mark) word_leaves : assert property (s_eventually pop && out_data == mark);
`endif
`endif
endmodule
