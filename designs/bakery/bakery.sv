// One process of Lamport's Bakery algorithm, after the definitions in Rob
// Sumners, "Computing and Proving Well-founded Orderings through Finite
// Abstractions", ACL2 Workshop 2020.
//
// Each clock cycle is one step that the process takes when no other blocks it.
// The other processes show only through `max`, which may hold anything.
module bakery #(
    parameter WIDTH      = 32,  // bits of the run counter, at least 2
    parameter POS_WIDTH  = 8,   // bits of a position in the queue
    parameter LOOP_START = 3,   // the highest process index, at least 1
    parameter LOOP_WIDTH = $clog2(LOOP_START + 1),
    parameter BROKEN     = 0    // 1: a run does not count while `skip` is high
) (
    input                 clk,
    input [POS_WIDTH-1:0] max,   // the shared variable: the last position taken
    input                 skip,  // read by the broken twin alone
    output reg            done = 0
);
  reg [           4:0] loc = 0;        // program location
  reg [LOOP_WIDTH-1:0] loop = 0;       // the process being waited for
  reg [ POS_WIDTH-1:0] pos = 1;        // this process's position in the queue
  reg [ POS_WIDTH-1:0] temp = 0;       // its copy of `max`
  reg                  choosing = 0;
  reg                  pos_valid = 0;

  // The runs left start at any value but 0. An initial value cannot say that,
  // so the flip-flops have none, and a 0 in the first cycle is read as 1.
  reg              first = 1;
  reg  [WIDTH-1:0] runs_q;
  wire [WIDTH-1:0] runs = {runs_q[WIDTH-1:1], runs_q[0] || (first && runs_q == 0)};

  // This process's index: any constant from 0 to LOOP_START.
  reg  [LOOP_WIDTH-1:0] ndx_q;
  wire [LOOP_WIDTH-1:0] ndx = ndx_q > LOOP_START ? LOOP_START : ndx_q;

  always @(posedge clk) begin
    first  <= 0;
    runs_q <= runs;
    ndx_q  <= ndx_q;
    case (loc)
      // Take the position after the last one. It may wrap to 0.
      0: begin loc <= 1; choosing <= 1; end
      1: begin loc <= 2; temp <= max; end
      2: begin loc <= 3; pos <= temp + 1'b1; loop <= LOOP_START; end

      // After a wrap, wait for each process with an older position to leave.
      3: loc <= 4;
      4: begin loc <= 5; loop <= loop - 1'b1; end
      5: begin loc <= loop == 0 ? 6 : 3; pos_valid <= loop == 0; end

      // Publish the position.
      6: loc <= 7;
      7: begin loc <= 8; choosing <= 0; loop <= LOOP_START; end

      // Wait for each process that is choosing, ahead, or level with a lower index.
      8:  loc <= 9;
      9:  loc <= 10;
      10: loc <= 11;
      11: begin loc <= 12; loop <= loop - 1'b1; end
      12: loc <= loop == 0 ? 13 : 8;

      // The critical section, then the next run, if any.
      13: begin loc <= 14; pos_valid <= 0; end
      14: begin loc <= 15; if (!(BROKEN && skip)) runs_q <= runs - 1'b1; end
      15: loc <= runs == 0 ? 16 : 0;

      default: begin loc <= 17; done <= 1; end
    endcase
  end

`ifdef FORMAL
`ifdef HEADWAY
  initial finishes: assert property (@(posedge clk) s_eventually done);
`else  // the same, in a form that Yosys alone reads
  initial finishes: assert property (s_eventually done);
`endif
`endif
endmodule
