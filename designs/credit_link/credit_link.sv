// Both ends of a link with credit-based flow control. The sender spends a credit on each
// flit of a packet, and the receiver returns it when the flit leaves its buffer. Each
// direction takes one cycle.
module credit_link #(
    parameter WIDTH  = 32,
    parameter SLOTS  = 4,    // flits that the receiver can hold
    parameter BROKEN = 0     // 1: the sender ignores credits while it is idle
) (
    input              clk,
    input              start,
    input  [WIDTH-1:0] length,
    input              sink_ready,
    output             sink_valid,
    output             idle
);
  localparam BITS = $clog2(SLOTS + 1);

  reg [WIDTH-1:0] remaining = 0;
  reg [ BITS-1:0] credits = SLOTS;
  reg [ BITS-1:0] buffered = 0;
  reg             flit = 0;
  reg             credit = 0;

  wire send = !idle && credits != 0;
  wire pop = sink_valid && sink_ready;

  assign idle       = remaining == 0;
  assign sink_valid = buffered != 0;

  // The sender.
  always @(posedge clk) begin
    if (idle && start) remaining <= length;
    else if (send) remaining <= remaining - 1'b1;
    flit <= send;
    if (!(BROKEN && idle)) credits <= credits + credit - send;
  end

  // The receiver.
  always @(posedge clk) begin
    buffered <= buffered + flit - pop;
    credit   <= pop;
  end

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  sink_takes: assume property (s_eventually sink_ready);
  packet_sent: assert property (s_eventually idle);
`else  // the same, in a form that Yosys alone reads
  always @* sink_takes : assume property (s_eventually sink_ready);
  always @* packet_sent : assert property (s_eventually idle);
`endif
`endif
endmodule
