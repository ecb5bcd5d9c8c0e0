// The pointers of a clock-crossing FIFO, with both sides on one clock. Each side holds its
// pointer in Gray code, and sees the other's through two flip-flops. Before it sleeps, the
// writer stops and waits until it sees that all has been read.
module gray_fifo #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: the reader compares its binary pointer with the Gray one
) (
    input      clk,
    input      sleep_request,
    input      in_valid,
    output     in_ready,
    output     out_valid,
    input      out_ready,
    output reg draining = 0
);
  function automatic [WIDTH-1:0] to_gray(input [WIDTH-1:0] value);
    to_gray = value ^ (value >> 1);
  endfunction

  function automatic [WIDTH-1:0] to_binary(input [WIDTH-1:0] code);
    integer i;
    begin
      to_binary = code;
      for (i = 1; i < WIDTH; i = 2 * i) to_binary = to_binary ^ (to_binary >> i);
    end
  endfunction

  reg [WIDTH-1:0] wr_gray = 0, wr_meta = 0, wr_seen = 0;
  reg [WIDTH-1:0] rd_gray = 0, rd_meta = 0, rd_seen = 0;

  wire [WIDTH-1:0] wr = to_binary(wr_gray);
  wire [WIDTH-1:0] rd = to_binary(rd_gray);
  wire full = wr_gray == {~rd_seen[WIDTH-1:WIDTH-2], rd_seen[WIDTH-3:0]};
  wire drained = wr_gray == rd_seen;

  assign in_ready  = !full && !draining;
  assign out_valid = (BROKEN ? rd : rd_gray) != wr_seen;

  // The writer.
  always @(posedge clk) begin
    if (in_valid && in_ready) wr_gray <= to_gray(wr + 1'b1);
    {rd_seen, rd_meta} <= {rd_meta, rd_gray};
    draining <= draining ? !drained : sleep_request;
  end

  // The reader.
  always @(posedge clk) begin
    if (out_valid && out_ready) rd_gray <= to_gray(rd + 1'b1);
    {wr_seen, wr_meta} <= {wr_meta, wr_gray};
  end

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  reader_takes: assume property (s_eventually out_ready);
  drains: assert property (draining |-> s_eventually !draining);
`else  // the same, in a form that Yosys alone reads
  always @* reader_takes : assume property (s_eventually out_ready);
  always @* drains : assert property (s_eventually !draining);
`endif
`endif
endmodule
