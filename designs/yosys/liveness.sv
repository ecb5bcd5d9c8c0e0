// A techmap library for btor2.ys. Yosys holds `s_eventually` as a cell with a
// trigger (EN) and a goal (A): each trigger is to be followed by the goal. These
// rules leave the two as named wires, from which Headway rebuilds the property.
// techmap puts the cell's label in place of _TECHMAP_REPLACE_.

// assert property (s_eventually ...)
(* techmap_celltype = "$live" *)
module liveness_as_wires (EN, A);
  input EN, A;
  (* keep *) wire \_TECHMAP_REPLACE_.live_trig , \_TECHMAP_REPLACE_.live_goal ;
  assign \_TECHMAP_REPLACE_.live_trig = EN;
  assign \_TECHMAP_REPLACE_.live_goal = A;
endmodule

// assume property (s_eventually ...)
(* techmap_celltype = "$fair" *)
module fairness_as_wires (EN, A);
  input EN, A;
  (* keep *) wire \_TECHMAP_REPLACE_.fair_trig , \_TECHMAP_REPLACE_.fair_goal ;
  assign \_TECHMAP_REPLACE_.fair_trig = EN;
  assign \_TECHMAP_REPLACE_.fair_goal = A;
endmodule
