// A poller reads a device's status until it is ready, and gives up after a number of
// tries. A free-running counter stamps the result with the time.
module poller #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: a read that the device asks to repeat is not counted
) (
    input                  clk,
    input                  start,
    input      [WIDTH-1:0] max_tries,
    input                  ready,
    input                  again,
    output                 idle,
    output reg [WIDTH-1:0] stamp = 0
);
  localparam IDLE = 0, READ = 1, JUDGE = 2, REPORT = 3;

  reg [      1:0] state = IDLE;
  reg [WIDTH-1:0] tries = 0;
  reg [     31:0] uptime = 0;

  assign idle = state == IDLE;

  always @(posedge clk) begin
    uptime <= uptime + 1'b1;
    case (state)
      IDLE: if (start) begin state <= READ; tries <= max_tries; end
      READ: state <= JUDGE;
      JUDGE: begin
        state <= ready || tries == 0 ? REPORT : READ;
        if (!(BROKEN && again)) tries <= tries - 1'b1;
      end
      REPORT: begin state <= IDLE; stamp <= uptime; end
    endcase
  end

`ifdef FORMAL
`ifdef HEADWAY
  returns: assert property (@(posedge clk) s_eventually idle);
`else  // the same, in a form that Yosys alone reads
  always @* returns : assert property (s_eventually idle);
`endif
`endif
endmodule
