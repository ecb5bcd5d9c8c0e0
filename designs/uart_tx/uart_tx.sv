// A UART transmitter: a start bit, eight data bits and a stop bit, each divisor + 1 cycles
// long. The divisor is latched with the byte, so software may change it at any time.
module uart_tx #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: a write during a frame starts the frame again
) (
    input                  clk,
    input                  write,
    input      [      7:0] data,
    input      [WIDTH-1:0] divisor,
    output                 tx,
    output reg             busy = 0
);
  reg [WIDTH-1:0] period = 0;
  reg [WIDTH-1:0] baud = 0;
  reg [      3:0] bit_index = 0;
  reg [      9:0] frame = 10'h3ff;

  wire tick = baud == period;

  assign tx = frame[0];

  always @(posedge clk)
    if (write && (BROKEN || !busy)) begin
      busy      <= 1;
      period    <= divisor;
      baud      <= 0;
      bit_index <= 0;
      frame     <= {1'b1, data, 1'b0};
    end else if (busy) begin
      baud <= tick ? 0 : baud + 1'b1;
      if (tick) begin
        frame     <= {1'b1, frame[9:1]};
        bit_index <= bit_index + 1'b1;
        if (bit_index == 9) busy <= 0;
      end
    end

`ifdef FORMAL
`ifdef HEADWAY
  frame_ends: assert property (@(posedge clk) busy |-> s_eventually !busy);
`else  // the same, in a form that Yosys alone reads
  always @* frame_ends : assert property (s_eventually !busy);
`endif
`endif
endmodule
