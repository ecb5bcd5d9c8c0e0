// The refresh part of a DRAM controller. A prescaler makes ticks, and a second counter
// makes a refresh due after a number of them. The controller then lets the open access
// finish, precharges all banks and refreshes.
module dram_refresh #(
    parameter WIDTH  = 32,
    parameter T_RP   = 3,     // cycles of a precharge, up to 32
    parameter T_RFC  = 20,    // cycles of a refresh, up to 32
    parameter BROKEN = 0      // 1: a waiting access goes before a due refresh
) (
    input              clk,
    input  [WIDTH-1:0] prescale,
    input  [WIDTH-1:0] interval,
    input              access_request,
    input              access_done,
    output             access_grant,
    output             precharge,
    output             refresh
);
  localparam IDLE = 0, ACCESS = 1, PRECHARGE = 2, REFRESH = 3;

  reg [      1:0] state = IDLE;
  reg [WIDTH-1:0] cycles = 0;
  reg [WIDTH-1:0] ticks = 0;
  reg [      4:0] delay = 0;
  reg             due = 0;

  wire tick = cycles == 0;
  wire elapsed = tick && ticks == 0;

  assign access_grant = state == ACCESS;
  assign precharge    = state == PRECHARGE;
  assign refresh      = state == REFRESH;

  always @(posedge clk) begin
    cycles <= tick ? prescale : cycles - 1'b1;
    if (tick) ticks <= elapsed ? interval : ticks - 1'b1;
    if (elapsed) due <= 1;
    else if (precharge) due <= 0;
  end

  always @(posedge clk)
    case (state)
      IDLE:
      if (due && !(BROKEN && access_request)) begin
        state <= PRECHARGE;
        delay <= T_RP - 1;
      end else if (access_request) state <= ACCESS;
      ACCESS: if (access_done) state <= IDLE;
      PRECHARGE:
      if (delay == 0) begin
        state <= REFRESH;
        delay <= T_RFC - 1;
      end else delay <= delay - 1'b1;
      REFRESH:
      if (delay == 0) state <= IDLE;
      else delay <= delay - 1'b1;
    endcase

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  accesses_end: assume property (s_eventually access_done);
  refreshes: assert property (s_eventually refresh);
`else  // the same, in a form that Yosys alone reads
  always @* accesses_end : assume property (s_eventually access_done);
  always @* refreshes : assert property (s_eventually refresh);
`endif
`endif
endmodule
