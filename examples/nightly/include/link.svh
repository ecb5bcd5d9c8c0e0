`ifndef LINK_SVH
`define LINK_SVH
`define BYTE 8
`define MOST_TRIES 3
`endif
