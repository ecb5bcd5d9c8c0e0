// Stations share a medium by passing a one-hot token round a ring. A station with data
// keeps the token for a limited time, and one that is offline passes it on at once.
module token_ring #(
    parameter WIDTH    = 32,
    parameter STATIONS = 8,
    parameter BROKEN   = 0    // 1: a station that is offline drops the token
) (
    input                     clk,
    input      [STATIONS-1:0] online,
    input      [STATIONS-1:0] has_data,
    input      [   WIDTH-1:0] max_hold,
    output     [STATIONS-1:0] transmit,
    output reg [STATIONS-1:0] token = 1
);
  reg [WIDTH-1:0] hold = 0;

  wire [STATIONS-1:0] passed = BROKEN ? token & online : token;

  assign transmit = token & online & has_data;

  always @(posedge clk)
    if (transmit != 0 && hold != 0) hold <= hold - 1'b1;
    else begin
      token <= {passed[STATIONS-2:0], passed[STATIONS-1]};
      hold  <= max_hold;
    end

`ifdef FORMAL
`ifdef HEADWAY
  comes_round: assert property (@(posedge clk) s_eventually token[0]);
`else  // the same, in a form that Yosys alone reads
  always @* comes_round : assert property (s_eventually token[0]);
`endif
`endif
endmodule
