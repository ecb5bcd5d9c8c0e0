// A crossbar of PORTS inputs and as many outputs. Each input holds one word and its
// destination. Each output has a round-robin arbiter and a register.
module crossbar #(
    parameter WIDTH  = 32,
    parameter PORTS  = 4,    // a power of two
    parameter BROKEN = 0     // 1: an arbiter moves on even while its output is stalled
) (
    input                            clk,
    input  [              PORTS-1:0] in_valid,
    output [              PORTS-1:0] in_ready,
    input  [PORTS*$clog2(PORTS)-1:0] in_dest,
    input  [        PORTS*WIDTH-1:0] in_data,
    output [              PORTS-1:0] out_valid,
    input  [              PORTS-1:0] out_ready,
    output [        PORTS*WIDTH-1:0] out_data
);
  localparam BITS = $clog2(PORTS);

  // Bit o * PORTS + i is for output o and input i.
  wire [PORTS*PORTS-1:0] request, grant;
  wire [PORTS*WIDTH-1:0] held;

  for (genvar i = 0; i < PORTS; i = i + 1) begin : ingress
    reg             valid = 0;
    reg [ BITS-1:0] dest = 0;
    reg [WIDTH-1:0] data = 0;

    assign in_ready[i] = !valid || grant[dest*PORTS+i];
    assign held[i*WIDTH+:WIDTH] = data;
    for (genvar o = 0; o < PORTS; o = o + 1) begin : route
      assign request[o*PORTS+i] = valid && dest == o;
    end

    always @(posedge clk)
      if (in_ready[i]) begin
        valid <= in_valid[i];
        dest  <= in_dest[i*BITS+:BITS];
        data  <= in_data[i*WIDTH+:WIDTH];
      end
  end

  for (genvar o = 0; o < PORTS; o = o + 1) begin : egress
    reg             valid = 0;
    reg [WIDTH-1:0] data = 0;
    reg [ BITS-1:0] last = 0;

    wire [PORTS-1:0] asking = request[o*PORTS+:PORTS];
    wire             room = !valid || out_ready[o];

    // The first input after the last winner that asks.
    reg [BITS-1:0] winner, candidate;
    always @* begin
      winner = last;
      for (integer k = PORTS - 1; k > 0; k = k - 1) begin
        candidate = last + k;
        if (asking[candidate]) winner = candidate;
      end
    end

    assign grant[o*PORTS+:PORTS] = room && asking != 0 ? 1 << winner : 0;
    assign out_valid[o] = valid;
    assign out_data[o*WIDTH+:WIDTH] = data;

    always @(posedge clk) begin
      if (room) begin
        valid <= asking != 0;
        data  <= held[winner*WIDTH+:WIDTH];
      end
      if (room || BROKEN) last <= winner;
    end
  end

`ifdef FORMAL
  // Any word on any route, chosen once and then held.
  (* anyconst *) reg [WIDTH-1:0] mark;
  (* anyconst *) reg [BITS-1:0] from, to;

  wire enters = in_valid[from] && in_ready[from] && in_dest[from*BITS+:BITS] == to && in_data[from*WIDTH+:WIDTH] == mark;
  wire leaves = out_valid[to] && out_ready[to] && out_data[to*WIDTH+:WIDTH] == mark;

`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  reader_takes: assume property (s_eventually out_ready[to]);
  word_crosses: assert property (enters |-> s_eventually leaves);
`else  // the same, in a form that Yosys alone reads
  always @* reader_takes : assume property (s_eventually out_ready[to]);
  always @* if (enters) word_crosses : assert property (s_eventually leaves);
`endif
`endif
endmodule
