// Blocks of N clients, stages or entries. Model-written. Each makes progress; with BUG=1 each can hang.

// Words shift towards the head when one is taken.
module shift_fifo #(parameter N = 4, BUG = 0) (input clk, push, pop, input [7:0] data);
  reg [7:0] q[0:N-1];
  reg [$clog2(N):0] count = 0;
  wire put = push && count != N, get = pop && count != 0;
  integer i;
  always @(posedge clk) begin
    if (get) for (i = 0; i < N - 1; i = i + 1) q[i] <= q[i+1];
    if (put) q[BUG ? count : count - get] <= data;
    count <= count + put - get;
  end
  always @* if (put && data == 8'h5a) assert property (s_eventually get && q[0] == 8'h5a);
  assume property (s_eventually pop);
endmodule

// Words shift in, and the count says which is the oldest.
module srl_fifo #(parameter N = 4, BUG = 0) (input clk, push, pop, input [7:0] data);
  reg [8*N-1:0] q;
  reg [$clog2(N):0] count = 0;
  wire put = push && (count != N || BUG), get = pop && count != 0;
  wire [$clog2(N)-1:0] a = count - 1;
  always @(posedge clk) begin
    if (put) q <= {q, data};
    count <= count + put - get;
  end
  always @* if (put && data == 8'h5a) assert property (s_eventually get && q[8*a+:8] == 8'h5a);
  assume property (s_eventually pop);
endmodule

// A register holds a copy of the head, and flags tell full and empty.
module fwft_fifo #(parameter N = 4, BUG = 0) (input clk, push, pop, input [7:0] data);
  localparam A = $clog2(N);
  reg [7:0] mem[0:N-1], dout;
  reg [A-1:0] wr = 0, rd = 0;
  reg [A:0] count = 0;
  reg empty = 1, full = 0;
  wire put = push && !full, get = pop && !empty;
  wire [A-1:0] nrd = rd + get;
  wire [A:0] ncount = count + put - get;
  always @(posedge clk) begin
    if (put) begin mem[wr] <= data; wr <= wr + 1; end
    dout <= put && wr == nrd && !BUG ? data : mem[nrd];
    rd <= nrd; count <= ncount; empty <= ncount == 0; full <= ncount == N;
  end
  always @* if (put && data == 8'h5a) assert property (s_eventually get && dout == 8'h5a);
  assume property (s_eventually pop);
endmodule

// Pointers cross between two clocks in a Gray code.
module gray_cdc #(parameter N = 4, BUG = 0) (input clk, wclk, rclk, push, pop, input [7:0] data);
  localparam A = $clog2(N);
  reg [7:0] mem[0:N-1];
  reg [A:0] wb = 0, rb = 0, wg = 0, rg = 0, wg1 = 0, wg2 = 0, rg1 = 0, rg2 = 0;
  wire full = wg == {~rg2[A:A-1], rg2[A-2:0]}, empty = rg == wg2;
  wire put = wclk && push && (!full || BUG), get = rclk && pop && !empty;
  wire [A:0] nw = wb + put, nr = rb + get;
  always @(posedge clk) begin
    if (put) mem[wb[A-1:0]] <= data;
    wb <= nw; wg <= nw ^ nw >> 1; rb <= nr; rg <= nr ^ nr >> 1;
    if (wclk) {rg2, rg1} <= {rg1, rg};
    if (rclk) {wg2, wg1} <= {wg1, wg};
  end
  always @* if (put && data == 8'h5a) assert property (s_eventually get && mem[rb[A-1:0]] == 8'h5a);
  assume property (s_eventually pop && rclk);
endmodule

// One-hot pointers, and a valid bit for each word.
module onehot_fifo #(parameter N = 4, BUG = 0) (input clk, push, pop, input [7:0] data);
  reg [7:0] mem[0:N-1];
  reg [N-1:0] wr = 1, rd = 1, valid = 0;
  wire put = push && (!(|(wr & valid)) || BUG), get = pop && |(rd & valid);
  reg [7:0] out; integer i;
  always @* begin out = 0; for (i = 0; i < N; i = i + 1) out = out | {8{rd[i]}} & mem[i]; end
  always @(posedge clk) begin
    for (i = 0; i < N; i = i + 1) if (put && wr[i]) mem[i] <= data;
    if (put) wr <= {wr, wr[N-1]};
    if (get) rd <= {rd, rd[N-1]};
    valid <= valid & ~({N{get}} & rd) | {N{put}} & wr;
  end
  always @* if (put && data == 8'h5a) assert property (s_eventually get && out == 8'h5a);
  assume property (s_eventually pop);
endmodule

// A sender holds a credit for each place, two stages away.
module credit_fifo #(parameter N = 4, BUG = 0) (input clk, push, pop, input [7:0] data);
  localparam A = $clog2(N);
  reg [7:0] mem[0:N-1], d1, d2;
  reg [A-1:0] wr = 0, rd = 0;
  reg [A:0] count = 0, credits = N + BUG;
  reg v1 = 0, v2 = 0, c1 = 0, c2 = 0;
  wire send = push && credits != 0, get = pop && count != 0;
  always @(posedge clk) begin
    {v2, v1, d2, d1, c2, c1} <= {v1, send, d1, data, c1, get};
    if (v2) begin mem[wr] <= d2; wr <= wr + 1; end
    if (get) rd <= rd + 1;
    count <= count + v2 - get; credits <= credits + c2 - send;
  end
  always @* if (send && data == 8'h5a) assert property (s_eventually get && mem[rd] == 8'h5a);
  assume property (s_eventually pop);
endmodule

// A list of the clients, the least recently served first.
module lru_list #(parameter N = 4, BUG = 0) (input clk, input [N-1:0] raise);
  localparam A = $clog2(N), ME = N / 2;
  reg [N-1:0] req = 0;
  reg [A-1:0] order[0:N-1];
  integer i;
  initial for (i = 0; i < N; i = i + 1) order[i] = i;
  reg [A-1:0] at;
  always @* begin at = 0; for (i = N - 1; i >= 0; i = i - 1) if (req[order[i]]) at = i; end
  wire [A-1:0] win = order[at];
  always @(posedge clk) begin
    req <= req & ~(req != 0 ? {{N-1{1'b0}}, 1'b1} << win : {N{1'b0}}) | raise;
    if (req != 0 && !(BUG && at == 0)) begin
      for (i = 0; i < N - 1; i = i + 1) if (i >= at) order[i] <= order[i+1];
      order[N-1] <= win;
    end
  end
  always @* if (req[ME]) assert property (s_eventually win == ME);
endmodule

// A token goes round.
module token_ring #(parameter N = 4, BUG = 0) (input clk, done, input [N-1:0] raise);
  reg [N-1:0] req = 0, token = 1;
  reg busy = 0;
  always @(posedge clk) begin
    req <= req & ~(busy && done ? token : {N{1'b0}}) | raise;
    if (busy) begin if (done) begin busy <= 0; if (!BUG) token <= {token, token[N-1]}; end end
    else if (|(req & token)) busy <= 1;
    else token <= {token, token[N-1]};
  end
  always @* if (req[N/3]) assert property (s_eventually busy && token[N/3]);
  assume property (s_eventually done);
endmodule

// A checker counts the words that are ahead of one that it picks.
module scoreboard #(parameter N = 4, BUG = 0) (input clk, push, pop, pick);
  localparam A = $clog2(N);
  reg [A:0] wr = 0, rd = 0, ahead = 0;
  reg watching = 0;
  wire [A:0] fill = wr - rd;
  wire put = push && fill != N, get = pop && wr != rd;
  always @(posedge clk) begin
    wr <= wr + put; rd <= rd + get;
    if (!watching && put && pick) begin watching <= 1; ahead <= fill - (BUG ? 0 : get); end
    else if (watching && get) begin ahead <= ahead - 1; if (ahead == 0) watching <= 0; end
  end
  assert property (s_eventually !watching);
  assume property (s_eventually pop);
endmodule

// Each stage takes a word only when it is empty.
module half_rate #(parameter N = 4, BUG = 0) (input clk, in_valid, out_ready, input [3:0] data);
  wire [N:0] valid, ready;
  wire [4*N+3:0] word;
  assign valid[0] = in_valid, word[3:0] = data, ready[N] = out_ready;
  for (genvar i = 0; i < N; i = i + 1) begin : s
    reg v = 0; reg [3:0] d;
    assign ready[i] = !v, valid[i+1] = v, word[4*i+4+:4] = d;
    always @(posedge clk)
      if (v) begin if (ready[i+1] || BUG && i == 1) v <= 0; end
      else if (valid[i]) begin v <= 1; d <= word[4*i+:4]; end
  end
  always @* if (in_valid && ready[0] && data == 9) assert property (s_eventually valid[N] && out_ready && word[4*N+:4] == 9);
  assume property (s_eventually out_ready);
endmodule

// A table whose entries are served in turn.
module mshr #(parameter N = 4, BUG = 0) (input clk, alloc, serve, input [7:0] data);
  localparam A = $clog2(N);
  reg [N-1:0] valid = 0;
  reg [7:0] tag[0:N-1];
  reg [A-1:0] scan = 0, free;
  integer i;
  always @* begin free = 0; for (i = N - 1; i >= 0; i = i - 1) if (!valid[i]) free = i; end
  wire put = alloc && !valid[free], get = serve && valid[scan];
  always @(posedge clk) begin
    if (put) begin valid[free] <= 1; tag[free] <= data; end
    if (get) valid[scan] <= 0;
    if (get || !valid[scan]) scan <= BUG && get ? 0 : scan + 1;
  end
  always @* if (put && data == 8'h5a) assert property (s_eventually get && tag[scan] == 8'h5a);
  assume property (s_eventually serve);
endmodule

// A client keeps its turn for some grants.
module weighted_rr #(parameter N = 4, BUG = 0) (input clk, ready, input [N-1:0] raise, input [3:0] weight);
  localparam A = $clog2(N), ME = N / 3;
  reg [N-1:0] req = 0;
  reg [A-1:0] turn = 0;
  reg [3:0] left = 0;
  wire go = ready && req[turn];
  always @(posedge clk) begin
    req <= req & ~(go ? {{N-1{1'b0}}, 1'b1} << turn : {N{1'b0}}) | raise;
    if (!req[turn] || go && left == 0) begin turn <= turn + 1; left <= weight; end
    else if (go) left <= BUG ? weight : left - 1;
  end
  always @* if (req[ME]) assert property (s_eventually go && turn == ME);
  assume property (s_eventually ready);
endmodule

// Two FIFOs take turns at one output.
module merge2 #(parameter N = 4, BUG = 0) (input clk, input [1:0] push, input pop, input [15:0] data);
  localparam A = $clog2(N);
  wire [1:0] has, put, get; wire [15:0] head;
  reg turn = 0;
  wire pick = has[1] && (turn || !has[0]);
  assign get = {pop && pick, pop && has[0] && !pick};
  for (genvar i = 0; i < 2; i = i + 1) begin : q
    reg [7:0] mem[0:N-1];
    reg [A:0] wr = 0, rd = 0;
    assign has[i] = wr != rd, put[i] = push[i] && (wr ^ rd) != N, head[8*i+:8] = mem[rd[A-1:0]];
    always @(posedge clk) begin
      if (put[i]) begin mem[wr[A-1:0]] <= data[8*i+:8]; wr <= wr + 1; end
      if (get[i]) rd <= rd + 1;
    end
  end
  always @(posedge clk) if (get != 0) turn <= BUG ? 0 : !pick;
  always @* if (put[1] && data[15:8] == 8'h5a) assert property (s_eventually get != 0 && head[8*pick+:8] == 8'h5a);
  assume property (s_eventually pop);
endmodule

// A counter knows how many slots are open.
module outstanding #(parameter N = 4, BUG = 0) (input clk, issue, stop, input [N-1:0] ends, input [$clog2(N)-1:0] slot);
  reg [N-1:0] open = 0;
  reg [$clog2(N):0] count = 0;
  reg draining = 0;
  wire start = issue && !draining && !open[slot];
  wire [N-1:0] low = open & -open;
  wire finish = ends[0] && open != 0;
  always @(posedge clk) begin
    open <= open & ~(finish ? low : {N{1'b0}}) | (start ? {{N-1{1'b0}}, 1'b1} << slot : {N{1'b0}});
    count <= BUG && start ? count + 1 : count + start - finish;
    draining <= stop || draining && count != 0;
  end
  always @* if (draining) assert property (s_eventually count == 0);
  assume property (s_eventually ends[0]);
endmodule

// Two memory FIFOs in series, with a link between them that may stall.
module series_fifos #(parameter N = 4, BUG = 0) (input clk, push, link, pop, input [7:0] data);
  localparam A = $clog2(N);
  reg [7:0] a[0:N-1], b[0:N-1];
  reg [A:0] a_wr = 0, a_rd = 0, b_wr = 0, b_rd = 0;
  wire put = push && (a_wr ^ a_rd) != N, get = pop && b_wr != b_rd;
  wire offer = link && a_wr != a_rd, move = offer && (b_wr ^ b_rd) != N;
  always @(posedge clk) begin
    if (put) begin a[a_wr[A-1:0]] <= data; a_wr <= a_wr + 1; end
    if (BUG ? offer : move) a_rd <= a_rd + 1;
    if (move) begin b[b_wr[A-1:0]] <= a[a_rd[A-1:0]]; b_wr <= b_wr + 1; end
    if (get) b_rd <= b_rd + 1;
  end
  always @* if (put && data == 8'h77) assert property (s_eventually get && b[b_rd[A-1:0]] == 8'h77);
  assume property (s_eventually link);
  assume property (s_eventually pop);
endmodule
