// An SPI master in mode 0 that exchanges one word. It has no bit counter: a 1 is loaded
// below the word, and the transfer is over when that sentinel has reached the top.
module spi_master #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: received bits are shifted in behind the sentinel
) (
    input                  clk,
    input                  start,
    input      [WIDTH-1:0] tx_data,
    input      [WIDTH-1:0] half_period,
    input                  miso,
    output                 mosi,
    output reg             sclk = 0,
    output reg             cs_n = 1,
    output reg [WIDTH-1:0] rx_data = 0
);
  reg [  WIDTH:0] shifter = 0;
  reg [WIDTH-1:0] delay = 0;

  wire sent = shifter[WIDTH-1:0] == 0;

  assign mosi = shifter[WIDTH];

  always @(posedge clk)
    if (cs_n) begin
      if (start) begin
        cs_n    <= 0;
        shifter <= {tx_data, 1'b1};
        delay   <= half_period;
      end
    end else if (delay != 0) delay <= delay - 1'b1;
    else if (sent) cs_n <= 1;
    else begin
      delay <= half_period;
      sclk  <= !sclk;
      if (sclk) shifter <= {shifter[WIDTH-1:0], BROKEN ? miso : 1'b0};
      else rx_data <= {rx_data[WIDTH-2:0], miso};
    end

`ifdef FORMAL
`ifdef HEADWAY
  deselects: assert property (@(posedge clk) s_eventually cs_n);
`else  // the same, in a form that Yosys alone reads
  always @* deselects : assert property (s_eventually cs_n);
`endif
`endif
endmodule
