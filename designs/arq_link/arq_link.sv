// A stop-and-wait link over two lossy channels. The sender repeats a numbered frame at each
// time-out until the receiver asks for the next number. The two ends stay at most one number
// apart only because of the order of all the old frames and answers that are still under way.
module arq_link #(
    parameter WIDTH  = 32,
    parameter STAGES = 6,    // of each channel
    parameter BROKEN = 0     // 1: the receiver does not answer a repeated frame
) (
    input             clk,
    input             start,
    input [WIDTH-1:0] timeout,
    input             data_moves,
    input             data_noise,
    input             data_calm,
    input             ack_moves,
    input             ack_noise,
    input             ack_calm,
    output            deliver,
    output reg        busy = 0
);
  reg [WIDTH-1:0] timer = 0;
  reg [      1:0] number = 0;
  reg [      1:0] expected = 0;
  reg             answer = 0;

  wire frame, ack;
  wire [1:0] frame_number, ack_number;
  wire       send = busy && timer == 0;
  wire [1:0] following = number + 1'b1;

  assign deliver = frame && frame_number == expected;

  arq_channel #(STAGES) data (clk, data_moves, data_noise, data_calm, send, number, frame, frame_number);
  arq_channel #(STAGES) acks (clk, ack_moves, ack_noise, ack_calm, answer, expected, ack, ack_number);

  // The sender.
  always @(posedge clk)
    if (!busy) busy <= start;
    else if (ack && ack_number == following) begin
      busy   <= 0;
      number <= following;
      timer  <= 0;
    end else if (!send) timer <= timer - 1'b1;
    else if (data_moves) timer <= timeout;

  // The receiver.
  always @(posedge clk) begin
    if (deliver) expected <= expected + 1'b1;
    if (BROKEN ? deliver : frame) answer <= 1;
    else if (ack_moves) answer <= 0;
  end

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  data_flows: assume property (s_eventually data_moves);
  data_clears: assume property (s_eventually data_calm);
  acks_flow: assume property (s_eventually ack_moves);
  acks_clear: assume property (s_eventually ack_calm);
  frame_acknowledged: assert property (busy |-> s_eventually !busy);
`else  // the same, in a form that Yosys alone reads
  always @* data_flows : assume property (s_eventually data_moves);
  always @* data_clears : assume property (s_eventually data_calm);
  always @* acks_flow : assume property (s_eventually ack_moves);
  always @* acks_clear : assume property (s_eventually ack_calm);
  always @* frame_acknowledged : assert property (s_eventually !busy);
`endif
`endif
endmodule

// A pipeline that stalls unless `moves`. Noise destroys the message that leaves it, but after
// `calm` one message gets through.
module arq_channel #(
    parameter STAGES = 6
) (
    input        clk,
    input        moves,
    input        noise,
    input        calm,
    input        in,
    input  [1:0] in_number,
    output       out,
    output [1:0] out_number
);
  reg [  STAGES-1:0] valid = 0;
  reg [2*STAGES-1:0] numbers = 0;
  reg                safe = 0;

  assign out        = moves && valid[STAGES-1] && (safe || !noise);
  assign out_number = numbers[2*STAGES-1-:2];

  always @(posedge clk) begin
    if (moves) begin
      valid   <= {valid, in};
      numbers <= {numbers, in_number};
    end
    safe <= calm || safe && !out;
  end
endmodule
