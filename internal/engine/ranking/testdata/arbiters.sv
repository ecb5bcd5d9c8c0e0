// More blocks that grow in structure. Model-written. Each makes progress; with BUG=1 each can hang.

// A FIFO of N - 1 words, whose pointers wrap by comparison. A flag tells full from empty.
module odd_fifo #(parameter N = 4, BUG = 0) (input clk, push, pop, input [7:0] data);
  localparam A = $clog2(N), D = N - 1;
  reg [7:0] mem[0:N-1];
  reg [A-1:0] wr = 0, rd = 0;
  reg filling = 0;
  wire put = push && !(wr == rd && filling), get = pop && !(wr == rd && !filling);
  always @(posedge clk) begin
    if (put) begin mem[wr] <= data; wr <= wr == D - 1 ? 0 : wr + 1; end
    if (get) rd <= rd == D - 1 ? 0 : rd + 1;
    if (put != get) filling <= put && !(BUG && wr == 0);
  end
  always @* if (put && data == 8'hc3) assert property (s_eventually get && mem[rd] == 8'hc3);
  assume property (s_eventually pop);
endmodule

// Round robin by a mask of the clients above the last winner.
module mask_arbiter #(parameter N = 4, BUG = 0) (input clk, input [N-1:0] raise, input ready);
  localparam ME = N / 2;
  reg [N-1:0] req = 0, mask = 0;
  wire [N-1:0] masked = req & mask, among = masked != 0 ? masked : req;
  wire [N-1:0] grant = ready ? among & -among : 0;
  always @(posedge clk) begin
    req <= req & ~grant | raise;
    if (grant != 0) mask <= BUG ? ~(grant - 1'b1) : ~(grant | (grant - 1'b1));
  end
  always @* if (req[ME]) assert property (s_eventually grant[ME]);
  assume property (s_eventually ready);
endmodule

// A memory FIFO with a register at its output. The mark is chosen once and held.
module registered_fifo #(parameter N = 4, BUG = 0) (input clk, push, ready, input [15:0] data);
  localparam A = $clog2(N);
  (* anyconst *) reg [15:0] mark;
  reg [15:0] mem[0:N-1];
  reg [15:0] out = 0;
  reg valid = 0;
  reg [A:0] wr = 0, rd = 0;
  wire [A:0] fill = wr - rd;
  wire put = push && !fill[A], load = fill != 0 && (!valid || ready || BUG && fill[A]);
  always @(posedge clk) begin
    if (put) begin mem[wr[A-1:0]] <= data; wr <= wr + 1; end
    if (load) begin out <= mem[rd[A-1:0]]; rd <= rd + 1; valid <= 1; end
    else if (ready) valid <= 0;
  end
  always @* if (put && data == mark) assert property (s_eventually valid && ready && out == mark);
  assume property (s_eventually ready);
endmodule

// First come, first served: a round robin writes the numbers of N clients into a queue, and a server answers them.
module queued_arbiter #(parameter N = 4, BUG = 0) (input clk, input [N-1:0] raise, input serve);
  localparam A = $clog2(N), ME = N / 2 + 1;
  reg [N-1:0] req = 0, queued = 0;
  reg [A-1:0] scan = 0;
  reg [A-1:0] ids[0:3];
  reg [2:0] wr = 0, rd = 0;
  wire full = (wr ^ rd) == 4, asks = req[scan] && !queued[scan];
  wire put = asks && !full, get = serve && wr != rd;
  wire [N-1:0] answer = get ? {{N-1{1'b0}}, 1'b1} << ids[rd[1:0]] : 0;
  always @(posedge clk) begin
    req <= req & ~answer | raise;
    queued <= queued & ~answer | (put ? {{N-1{1'b0}}, 1'b1} << scan : {N{1'b0}});
    if (!asks || put) scan <= scan + 1;
    if (put && !(BUG && get)) begin ids[wr[1:0]] <= scan; wr <= wr + 1; end
    if (get) rd <= rd + 1;
  end
  always @* if (req[ME]) assert property (s_eventually answer[ME]);
  assume property (s_eventually serve);
endmodule

// A pipeline of N stages that closes its bubbles while the output stalls.
module bubble_pipeline #(parameter N = 4, BUG = 0) (input clk, in_valid, out_ready, input [7:0] data);
  wire [N:0] valid, ready;
  wire [8*N+7:0] word;
  assign valid[0] = in_valid, word[7:0] = data, ready[N] = out_ready;
  for (genvar i = 0; i < N; i = i + 1) begin : stage
    reg v = 0;
    reg [7:0] d = 0;
    assign ready[i] = !v || ready[i+1], valid[i+1] = v, word[8*i+8+:8] = d;
    always @(posedge clk) begin
      if (ready[i]) v <= valid[i];
      if (ready[i] || BUG && i == N - 2) d <= word[8*i+:8];
    end
  end
  always @* if (in_valid && ready[0] && data == 8'h81) assert property (s_eventually valid[N] && out_ready && word[8*N+:8] == 8'h81);
  assume property (s_eventually out_ready);
endmodule

// A binary tree of two-way arbiters, each of which takes turns.
module tree_arbiter #(parameter N = 4, BUG = 0) (input clk, input [N-1:0] raise, input ready);
  localparam ME = N / 3;
  reg [N-1:0] req = 0;
  wire [2*N-1:1] asks, wins;
  assign asks[2*N-1:N] = req, wins[1] = ready && asks[1];
  for (genvar i = 1; i < N; i = i + 1) begin : node
    reg turn = 0;
    wire right = asks[2*i+1] && (turn || !asks[2*i]);
    assign asks[i] = asks[2*i] || asks[2*i+1];
    assign wins[2*i] = wins[i] && !right, wins[2*i+1] = wins[i] && right;
    always @(posedge clk) if (BUG ? wins[1] : wins[i]) turn <= !right;
  end
  always @(posedge clk) req <= req & ~wins[2*N-1:N] | raise;
  always @* if (req[ME]) assert property (s_eventually wins[N+ME]);
  assume property (s_eventually ready);
endmodule
