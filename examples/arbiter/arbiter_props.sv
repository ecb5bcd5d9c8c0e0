module arbiter_props #(parameter N = 4) (input clk, rst, input [N-1:0] request, grant);
  default clocking @(posedge clk); endclocking
  default disable iff (rst);
  one: assert property ($onehot0(grant));
  for (genvar i = 0; i < N; i++) begin : g
    hold:   assume property (request[i] && !grant[i] |=> request[i]);
    served: assert property (request[i] |-> s_eventually grant[i]);
  end
endmodule
bind arbiter arbiter_props #(N) props(.*);
