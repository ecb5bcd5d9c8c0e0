// One process of Lamport's Bakery algorithm, as a part of system.sv. It has the
// step function of bakery.sv, but moves only while `step` is high.
module bakery_process #(
    parameter WIDTH     = 32,  // bits of the run counter, at least 2
    parameter POS_WIDTH = 4,   // bits of a position in the queue
    parameter NDX_WIDTH = 4,   // bits of a process index
    parameter SKIP      = 0    // 1: a run does not count while `skip` is high
) (
    input                      clk,
    input                      step,
    input      [NDX_WIDTH-1:0] ndx,            // this process's index; only blocking reads it
    input      [NDX_WIDTH-1:0] count,          // the highest index, at least 1
    input      [POS_WIDTH-1:0] max,            // the shared variable: the last position taken
    input                      skip,           // read by the broken twin alone
    output reg [          4:0] loc = 0,        // program location
    output reg [NDX_WIDTH-1:0] loop = 0,       // the process being waited for
    output reg [POS_WIDTH-1:0] pos = 1,        // this process's position in the queue
    output reg [POS_WIDTH-1:0] temp = 0,       // its copy of `max`
    output reg                 choosing = 0,
    output reg                 pos_valid = 0,
    output reg                 done = 0
);
  // The runs left start at any value but 0. An initial value cannot say that,
  // so the flip-flops have none, and a 0 in the first cycle is read as 1.
  reg              first = 1;
  reg  [WIDTH-1:0] runs_q;
  wire [WIDTH-1:0] runs = {runs_q[WIDTH-1:1], runs_q[0] || (first && runs_q == 0)};

  always @(posedge clk) begin
    first  <= 0;
    runs_q <= runs;
    if (step)
      case (loc)
        // Take the position after the last one. It may wrap to 0.
        0: begin loc <= 1; choosing <= 1; end
        1: begin loc <= 2; temp <= max; end
        2: begin loc <= 3; pos <= temp + 1'b1; loop <= count; end

        // After a wrap, wait for each process with an older position to leave.
        3: loc <= 4;
        4: begin loc <= 5; loop <= loop - 1'b1; end
        5: begin loc <= loop == 0 ? 6 : 3; pos_valid <= loop == 0; end

        // Publish the position.
        6: loc <= 7;
        7: begin loc <= 8; choosing <= 0; loop <= count; end

        // Wait for each process that is choosing, ahead, or level with a lower index.
        8:  loc <= 9;
        9:  loc <= 10;
        10: loc <= 11;
        11: begin loc <= 12; loop <= loop - 1'b1; end
        12: loc <= loop == 0 ? 13 : 8;

        // The critical section, then the next run, if any.
        13: begin loc <= 14; pos_valid <= 0; end
        14: begin loc <= 15; if (!(SKIP && skip)) runs_q <= runs - 1'b1; end
        15: loc <= runs == 0 ? 16 : 0;

        default: begin loc <= 17; done <= 1; end
      endcase
  end
endmodule
