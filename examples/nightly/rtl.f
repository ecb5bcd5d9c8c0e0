// The list that the simulator reads too. With -F, paths start at this folder.
+incdir+include
-y cells
rtl/queue.sv
rtl/sender.sv
