// Four requesters share a memory:
//
//   requesters -> arbiter -> request queue -> memory -> response queue -> requesters
//
// A request carries its requester's number and one of that requester's four tags, and so
// does its response. Neither queue can refuse a word: the arbiter and the memory hold a
// credit for each free place in the queue after them.
module memory_system #(
    parameter WIDTH  = 32,
    parameter DEPTH  = 8,    // places in each queue, a power of two
    parameter BROKEN = 0     // 1: the arbiter starts with one credit too many
) (
    input                clk,
    input  [        3:0] req_valid,
    output [        3:0] req_ready,
    output [    4*2-1:0] req_tag,     // the tag that each request is given
    input  [        3:0] req_write,
    input  [    4*2-1:0] req_addr,
    input  [4*WIDTH-1:0] req_data,
    input  [        3:0] latency,     // of an access that begins in this cycle
    output [        3:0] resp_valid,
    input  [        3:0] resp_ready,
    output [        1:0] resp_tag,
    output [  WIDTH-1:0] resp_data
);
  localparam BITS = $clog2(DEPTH + 1);
  localparam REQUEST = 2 + 1 + 2 + WIDTH;  // tag, write, address, data

  wire [          3:0] asking, grant;
  wire [4*REQUEST-1:0] offered;

  // A requester gives each request a free tag, and holds it until the arbiter takes it.
  for (genvar i = 0; i < 4; i = i + 1) begin : requester
    reg [      3:0] in_use = 0;
    reg             valid = 0;
    reg [      1:0] tag = 0;
    reg             write = 0;
    reg [      1:0] addr = 0;
    reg [WIDTH-1:0] data = 0;

    wire [1:0] free = !in_use[0] ? 0 : !in_use[1] ? 1 : !in_use[2] ? 2 : 3;

    assign req_ready[i] = !valid && !in_use[free];
    assign req_tag[i*2+:2] = free;
    assign asking[i] = valid;
    assign offered[i*REQUEST+:REQUEST] = {tag, write, addr, data};

    always @(posedge clk) begin
      if (grant[i]) valid <= 0;
      if (resp_valid[i] && resp_ready[i]) in_use[resp_tag] <= 0;
      if (req_valid[i] && req_ready[i]) begin
        in_use[free] <= 1;
        valid <= 1;
        tag   <= free;
        write <= req_write[i];
        addr  <= req_addr[i*2+:2];
        data  <= req_data[i*WIDTH+:WIDTH];
      end
    end
  end

  // The arbiter takes the first requester after the last winner that asks.
  reg [     1:0] last = 0;
  reg [BITS-1:0] req_credits = DEPTH + BROKEN;
  reg            req_credit = 0;  // on its way back

  wire [1:0] first = last + 2'd1, second = last + 2'd2, third = last + 2'd3;
  wire [1:0] winner = asking[first] ? first : asking[second] ? second : asking[third] ? third : last;
  wire       send = asking != 0 && req_credits != 0;
  wire       start;

  assign grant = send ? 4'd1 << winner : 4'd0;

  always @(posedge clk) begin
    if (send) last <= winner;
    req_credits <= req_credits + req_credit - send;
    req_credit  <= start;
  end

  wire             head_valid, head_write;
  wire [      1:0] head_id, head_tag, head_addr;
  wire [WIDTH-1:0] head_data;

  memory_system_queue #(2 + REQUEST, DEPTH) requests (
      .clk(clk), .push(send), .in({winner, offered[winner*REQUEST+:REQUEST]}),
      .pop(start), .valid(head_valid), .out({head_id, head_tag, head_write, head_addr, head_data})
  );

  // The memory serves one access at a time, and begins it only with a place for its response.
  reg [WIDTH-1:0] words[0:3];
  reg             busy = 0;
  reg [      3:0] timer = 0;
  reg [      1:0] id = 0, tag = 0;
  reg [WIDTH-1:0] result = 0;
  reg [ BITS-1:0] resp_credits = DEPTH;
  reg             resp_credit = 0;  // on its way back

  wire finish = busy && timer == 0;
  wire deliver;

  assign start = head_valid && !busy && resp_credits != 0;

  always @(posedge clk) begin
    if (start) begin
      busy   <= 1;
      timer  <= latency;
      id     <= head_id;
      tag    <= head_tag;
      result <= words[head_addr];
      if (head_write) words[head_addr] <= head_data;
    end else if (finish) busy <= 0;
    else if (busy) timer <= timer - 1'b1;
    resp_credits <= resp_credits + resp_credit - start;
    resp_credit  <= deliver;
  end

  wire       answer;
  wire [1:0] resp_id;

  memory_system_queue #(4 + WIDTH, DEPTH) responses (
      .clk(clk), .push(finish), .in({id, tag, result}),
      .pop(deliver), .valid(answer), .out({resp_id, resp_tag, resp_data})
  );

  assign resp_valid = answer ? 4'd1 << resp_id : 4'd0;
  assign deliver = (resp_valid & resp_ready) != 0;

`ifdef FORMAL
  // Any requester and any tag, chosen once and then held.
  (* anyconst *) reg [1:0] who, which;

  wire asked = req_valid[who] && req_ready[who] && req_tag[who*2+:2] == which;
  wire answered = resp_valid[who] && resp_ready[who] && resp_tag == which;

`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  for (genvar i = 0; i < 4; i = i + 1) begin : reader
    takes: assume property (s_eventually resp_ready[i]);
  end
  request_answered: assert property (asked |-> s_eventually answered);
`else  // the same, in a form that Yosys alone reads
  always @* begin
    takes_0 : assume property (s_eventually resp_ready[0]);
    takes_1 : assume property (s_eventually resp_ready[1]);
    takes_2 : assume property (s_eventually resp_ready[2]);
    takes_3 : assume property (s_eventually resp_ready[3]);
    if (asked) request_answered : assert property (s_eventually answered);
  end
`endif
`endif
endmodule

// A queue that trusts its writer to hold a credit.
module memory_system_queue #(
    parameter WIDTH = 8,
    parameter DEPTH = 8
) (
    input              clk,
    input              push,
    input  [WIDTH-1:0] in,
    input              pop,
    output             valid,
    output [WIDTH-1:0] out
);
  localparam BITS = $clog2(DEPTH);

  reg [WIDTH-1:0] mem[0:DEPTH-1];
  reg [   BITS:0] wr = 0;
  reg [   BITS:0] rd = 0;

  assign valid = wr != rd;
  assign out   = mem[rd[BITS-1:0]];

  always @(posedge clk) begin
    if (push) begin
      mem[wr[BITS-1:0]] <= in;
      wr <= wr + 1'b1;
    end
    if (pop) rd <= rd + 1'b1;
  end
endmodule
