// Each form of s_eventually that Yosys reads, beside a register with an asynchronous reset.
module checks (input clk, rst_n, a, b, c);
  reg [2:0] count = 0;
  reg [1:0] held;
  always @(posedge clk) count <= count + a;
  always @(posedge clk or negedge rst_n) if (!rst_n) held <= 1; else held <= {held[0], b};

  always @* assert property (s_eventually a);
  always @* if (a) assert property (s_eventually b);
  always @(posedge clk) if (b) assert property (s_eventually !c);
  always @(posedge clk) assert property (s_eventually b);
  always @(posedge clk) if (count > 2) assert property (s_eventually held[1]);
  initial assert property (s_eventually c);

  always @* assume property (s_eventually a);
  always @* if (b) assume property (s_eventually c);
  always @(posedge clk) if (c) assume property (s_eventually count == 5);
  always @(posedge clk) assume property (s_eventually b);
  initial assume property (s_eventually c);
endmodule
