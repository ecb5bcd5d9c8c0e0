// N Bakery processes, their shared variable and a scheduler, after the definitions
// in Rob Sumners, "Computing and Proving Well-founded Orderings through Finite
// Abstractions", ACL2 Workshop 2020.
//
// The loops of a process end before index 0, so the indices run from 1 to N.
// Process i + 1 is the instance g[i].p, and bit i of each vector.
module bakery_system #(
    parameter N         = 2,   // less than 2 ** NDX_WIDTH
    parameter WIDTH     = 32,  // bits of a run counter, at least 2
    parameter POS_WIDTH = 4,   // bits of a position in the queue
    parameter NDX_WIDTH = 4,   // bits of a process index
    parameter TIE       = 0,   // 1: level processes wait for each other
    parameter SKIP      = 0    // 1: a run does not count while `skip` is high
) (
    input         clk,
    input [N-1:0] want,  // the processes that the scheduler prefers
    input         skip,  // read by a broken twin alone
    output        all_done
);
  wire [N-1:0] done;
  wire [N-1:0] blocked;  // some process blocks this one
  wire [N-1:0] blocks;   // this one blocks some process
  assign all_done = &done;

  // `want` can pick any ready process, but cannot hold them all back. Nothing is
  // assumed of it, so a deadlock is a run that stands still for ever.
  wire [N-1:0] ready = ~done & ~blocked;
  wire [N-1:0] pool = |(ready & want) ? ready & want : ready;
  wire [N-1:0] move = pool & -pool;

  reg [POS_WIDTH-1:0] max = 0;  // the shared variable

  genvar i, j;
  for (i = 0; i < N; i = i + 1) begin : g
    localparam [NDX_WIDTH-1:0] NDX = i + 1, COUNT = N;
    wire [4:0] loc;
    wire [NDX_WIDTH-1:0] loop;
    wire [POS_WIDTH-1:0] pos, temp;
    wire choosing, pos_valid;

    bakery_process #(.WIDTH(WIDTH), .POS_WIDTH(POS_WIDTH), .NDX_WIDTH(NDX_WIDTH), .SKIP(SKIP)) p (
        .clk, .step(move[i]), .ndx(NDX), .count(COUNT), .max, .skip,
        .loc, .loop, .pos, .temp, .choosing, .pos_valid, .done(done[i])
    );

    // The paper does not print its comparison of counters. This one is unsigned.
    wire publishes = move[i] && loc == 6 && !(max > temp);
    wire [POS_WIDTH-1:0] next_max;  // counting the processes up to this one
    if (i == 0) assign next_max = publishes ? pos : max;
    else assign next_max = publishes ? pos : g[i-1].next_max;
  end

  always @(posedge clk) max <= g[N-1].next_max;

  // Bit j of row i, and bit i of column j: g[i].p is blocked by g[j].p.
  wire [N*N-1:0] rows, columns;
  for (i = 0; i < N; i = i + 1) begin : a
    for (j = 0; j < N; j = j + 1) begin : b
      assign rows[i*N+j] = g[i].loop == j + 1 && (
          g[i].loc == 3 && g[i].pos == 0 && g[j].pos_valid ||
          g[i].loc == 8 && g[j].pos != 0 && g[j].choosing ||
          g[i].loc == 9 && g[j].pos_valid && g[j].pos < g[i].pos ||
          g[i].loc == 10 && g[j].pos_valid && g[j].pos == g[i].pos && (TIE ? j != i : j < i));
      assign columns[j*N+i] = rows[i*N+j];
    end
    assign blocked[i] = |rows[i*N+:N];
    assign blocks[i]  = |columns[i*N+:N];
  end

`ifdef FORMAL
  // A hint for the proof that some process is ready; nothing above reads it. A solver
  // is slow to see that N positions have a least one, and quick to check a candidate.
  // `lead` names the processes that choose a position other than 0, if there are any;
  // else the first in the queue, if there is one; else all.
  wire [N-1:0] choosers, queued, lower, front;
  for (i = 0; i < N; i = i + 1) begin : q
    wire [POS_WIDTH:0] place = {!g[i].pos_valid, g[i].pos};
    wire [POS_WIDTH:0] least;  // among the processes up to this one
    if (i == 0) assign {lower[i], least} = {1'b1, place};
    else assign {lower[i], least} = place < q[i-1].least ? {1'b1, place} : {1'b0, q[i-1].least};
    assign front[i]    = lower >> i == 1;
    assign choosers[i] = g[i].choosing && g[i].pos != 0;
    assign queued[i]   = g[i].pos_valid;
  end
  wire [N-1:0] lead = |choosers ? choosers : |queued ? front : ~done;

`ifdef HEADWAY
  initial terminates: assert property (@(posedge clk) s_eventually all_done);
`else  // the same, in a form that Yosys alone reads
  initial terminates: assert property (s_eventually all_done);
`endif
`endif
endmodule
