// A DMA engine that reads the words from base up to, but not including, bound. It asks for
// the bus anew for each burst of at most 16 beats. A bus error ends the transfer.
module dma_engine #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: a bus error repeats the beat in a new burst, without limit
) (
    input                  clk,
    input                  start,
    input      [WIDTH-1:0] base,
    input      [WIDTH-1:0] bound,
    input      [      3:0] burst_length,    // beats, less one
    output                 bus_request,
    input                  bus_grant,
    output                 bus_valid,
    input                  bus_ready,
    input                  bus_error,
    output reg [WIDTH-1:0] addr = 0,
    output reg             failed = 0,
    output                 idle
);
  localparam IDLE = 0, CHECK = 1, REQUEST = 2, BURST = 3;

  reg [      1:0] state = IDLE;
  reg [WIDTH-1:0] limit = 0;
  reg [      3:0] beats = 0;

  wire [WIDTH-1:0] next_addr = addr + 1'b1;

  assign idle        = state == IDLE;
  assign bus_request = state == REQUEST;
  assign bus_valid   = state == BURST;

  always @(posedge clk)
    case (state)
      IDLE:
      if (start) begin
        state  <= CHECK;
        addr   <= base;
        limit  <= bound;
        failed <= 0;
      end
      CHECK: state <= addr < limit ? REQUEST : IDLE;
      REQUEST:
      if (bus_grant) begin
        state <= BURST;
        beats <= burst_length;
      end
      BURST:
      if (bus_ready && bus_error) begin
        state  <= BROKEN ? REQUEST : IDLE;
        failed <= 1;
      end else if (bus_ready) begin
        addr  <= next_addr;
        beats <= beats - 1'b1;
        if (beats == 0 || next_addr == limit) state <= CHECK;
      end
    endcase

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  bus_is_granted: assume property (s_eventually bus_grant);
  memory_answers: assume property (s_eventually bus_ready);
  transfer_ends: assert property (s_eventually idle);
`else  // the same, in a form that Yosys alone reads
  always @* bus_is_granted : assume property (s_eventually bus_grant);
  always @* memory_answers : assume property (s_eventually bus_ready);
  always @* transfer_ends : assert property (s_eventually idle);
`endif
`endif
endmodule
