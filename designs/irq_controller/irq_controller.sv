// An interrupt controller with WIDTH lines. It serves them in batches, lowest line first.
// Lines raised meanwhile wait for the next batch, so a busy line starves no other.
module irq_controller #(
    parameter WIDTH  = 32,
    parameter BROKEN = 0    // 1: a raised line joins the batch that is being served
) (
    input              clk,
    input  [WIDTH-1:0] lines,
    input  [WIDTH-1:0] enabled,
    input              ack,
    output             irq,
    output [WIDTH-1:0] source    // one-hot
);
  reg [WIDTH-1:0] raised = 0;
  reg [WIDTH-1:0] pending = 0;

  assign irq    = pending != 0;
  assign source = pending & -pending;

  always @(posedge clk)
    if (!irq) begin
      pending <= raised & enabled;
      raised  <= raised & ~enabled | lines;
    end else begin
      raised <= raised | lines;
      if (ack) pending <= pending & ~source | (BROKEN ? lines & enabled : 0);
    end

`ifdef FORMAL
`ifdef HEADWAY
  default clocking @(posedge clk); endclocking
  cpu_answers: assume property (s_eventually ack);
  batch_ends: assert property (irq |-> s_eventually !irq);
`else  // the same, in a form that Yosys alone reads
  always @* cpu_answers : assume property (s_eventually ack);
  always @* batch_ends : assert property (s_eventually !irq);
`endif
`endif
endmodule
