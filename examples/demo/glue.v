// The demo board's glue: decoder, boot overlay, wait state, interrupts, retry and watchdog.
module demo_glue (
    input          clk,
    input          reset_n,
    input  [23:15] a,
    input  [  3:1] level,
    input  [  2:0] fc,
    input          as_n, uds_n, lds_n, rw, vma_n,
    input          tout_n, irq_n,
    output         rom_n, ram_n, shared_n, pit_n, tiack_n, acia_n,
    output         dtack_n, berr_n, halt_n,  // open drain
    output         vpa_n,
    output [  2:0] ipl_n
);
  wire acknowledge = !as_n && fc == 3'd7;
  wire access      = !as_n && fc != 3'd7;

  // Ones shift in at the end of each cycle. Until the fourth, the ROM answers everything.
  reg [3:0] booted;
  always @(posedge as_n or negedge reset_n)
    if (!reset_n) booted <= 4'b0000;
    else booted <= {booted[2:0], 1'b1};

  wire mapped = access && booted[3];
  wire rom    = access && rw && (!booted[3] || a == 9'h1F0);
  wire ram    = mapped && a[23:18] == 6'h00;
  wire shared = mapped && a == 9'h080;
  wire pit    = mapped && a == 9'h100;
  wire acia   = mapped && a == 9'h101;

  // Rising clock edges since AS fell.
  reg [4:0] clocks;
  always @(posedge clk or posedge as_n)
    if (as_n) clocks <= 5'd0;
    else if (clocks != 5'd31) clocks <= clocks + 5'd1;

  // The shared memory's other user has it at first. BERR with HALT makes the CPU try again, and
  // HALT has to stay for a clock after BERR has gone.
  reg       busy;
  reg [1:0] holding;
  wire      refuse = shared && busy;
  always @(posedge clk)
    if (!reset_n) begin
      busy    <= 1'b1;
      holding <= 2'b00;
    end else begin
      holding <= {holding[0], refuse};
      if (holding[0] && as_n) busy <= 1'b0;
    end

  assign rom_n    = !rom;
  assign ram_n    = !ram;
  assign shared_n = !(shared && !busy);
  assign pit_n    = !(pit && !lds_n);
  assign acia_n   = !(acia && !uds_n && !vma_n);
  assign tiack_n  = !(acknowledge && level == 3'd6);
  assign vpa_n    = !(acia || (acknowledge && level == 3'd3));
  assign ipl_n    = !tout_n ? ~3'd6 : !irq_n ? ~3'd3 : 3'b111;

  wire timeout = clocks >= 5'd20;  // longer than any VPA cycle
  assign dtack_n = ram || (shared && !busy) || (rom && clocks >= 5'd2) ? 1'b0 : 1'bz;
  assign berr_n  = refuse || timeout ? 1'b0 : 1'bz;
  assign halt_n  = refuse || holding != 2'b00 ? 1'b0 : 1'bz;
endmodule
