// The ECB's glue, written from its memory map and not from its schematic.
module glue (
    input         clk,
    /* verilator lint_off UNUSEDSIGNAL */
    input  [23:1] a,
    /* verilator lint_on UNUSEDSIGNAL */
    input   [2:0] fc,
    input         as_n, uds_n, lds_n, rw, vma_n,
    input         tout_n, pirq_n, acia1_irq_n, acia2_irq_n, abort_n,
    output        rom_n, ram_n, pit_n, tiack_n, piack_n, acia1_n, acia2_n,
    output        dtack_n,   // open drain: the PI/T drives the same net
    output        vpa_n, berr_n,
    output  [2:0] ipl_n
);
  wire iack = !as_n && fc == 3'd7;
  wire mem  = !as_n && fc != 3'd7;

  // The first eight bytes are the ROM's for good.
  wire vectors = a[23:3] == 21'd0;
  wire rom   = mem && rw && (vectors || a[23:14] == 10'h002);
  wire ram   = mem && !vectors && a[23:15] == 9'd0;
  wire pit   = mem && a[23:16] == 8'h01 && !a[6];
  wire acias = mem && a[23:16] == 8'h01 && a[6];
  wire m6800 = mem && a[23:16] == 8'h03;

  assign rom_n   = !rom;
  assign ram_n   = !ram;
  assign pit_n   = !(pit && !lds_n);
  assign acia1_n = !(acias && !vma_n && !uds_n);
  assign acia2_n = !(acias && !vma_n && !lds_n);
  assign dtack_n = rom || ram ? 1'b0 : 1'bz;

  // Levels 4 to 7 are autovectored.
  assign ipl_n   = ~(!abort_n ? 3'd7 : !acia2_irq_n ? 3'd6 : !acia1_irq_n ? 3'd5 : !pirq_n ? 3'd3 : !tout_n ? 3'd2 : 3'd0);
  assign tiack_n = !(iack && a[3:1] == 3'd2);
  assign piack_n = !(iack && a[3:1] == 3'd3);
  assign vpa_n   = !(acias || m6800 || (iack && a[3]));

  // Rising clock edges since AS fell.
  reg [5:0] age = 0;
  always @(posedge clk or posedge as_n)
    if (as_n) age <= 0;
    else if (age != 6'd40) age <= age + 1'b1;
  assign berr_n = age != 6'd40;
endmodule
