// A bridge from a valid/ready port to a peripheral bus. A peripheral may stall or ask for a
// retry; if it has not answered in TIMEOUT cycles, the bridge reports an error. The reset
// is asynchronous, and no register has an initial value.
module bus_bridge #(
    parameter             WIDTH   = 32,
    parameter [WIDTH-1:0] TIMEOUT = {4'hc, {(WIDTH - 4) {1'b0}}},
    parameter             BROKEN  = 0    // 1: a retry restarts the time-out
) (
    input                  clk,
    input                  rst_n,
    input                  req_valid,
    input      [WIDTH-1:0] req_addr,
    output                 req_ready,
    output                 rsp_valid,
    output reg             rsp_error,
    output                 sel,
    output                 enable,
    output reg [WIDTH-1:0] addr,
    input                  ack,
    input                  retry
);
  localparam IDLE = 0, SETUP = 1, ACCESS = 2, RESPOND = 3;

  reg [      1:0] state;
  reg [WIDTH-1:0] waited;

  wire expired = waited >= TIMEOUT;

  assign req_ready = state == IDLE;
  assign rsp_valid = state == RESPOND;
  assign enable    = state == ACCESS;
  assign sel       = state == SETUP || enable;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      state     <= IDLE;
      waited    <= 0;
      addr      <= 0;
      rsp_error <= 0;
    end else
      case (state)
        IDLE:
        if (req_valid) begin
          state  <= SETUP;
          addr   <= req_addr;
          waited <= 0;
        end
        SETUP: state <= ACCESS;
        ACCESS:
        if (ack || expired) begin
          state     <= RESPOND;
          rsp_error <= !ack;
        end else begin
          waited <= BROKEN && retry ? 0 : waited + 1'b1;
          if (retry) state <= SETUP;
        end
        RESPOND: state <= IDLE;
      endcase

`ifdef FORMAL
  // A reset abandons the access.
  wire over = rsp_valid || !rst_n;
`ifdef HEADWAY
  answers: assert property (@(posedge clk) disable iff (!rst_n) sel |-> s_eventually rsp_valid);
`else  // the same, in a form that Yosys alone reads
  always @* if (sel) answers : assert property (s_eventually over);
`endif
`endif
endmodule
