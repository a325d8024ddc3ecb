// The ports of Lattice's Tri-Rate PHY around the shim, locked to 1080i50.
module lattice_stand_in (
    `include "stand_in_ports.svh"
);
    `include "stand_in_source.svh"
    bit vid_active = 1, rx_hd_sdn = 1, rx_tg_hdn, rx_lb_lan, rx_los, rx_lol, pll_lol;
    bit [1:0] vid_format = 2'b11;
    bit [2:0] frame_format = 3'b100;
    bit [31:0] vpid1_out = 32'h01200585, vpid2_out;
    bit vp1_valid = 1, vp1_cserr, vp1_parerr, vp1_lineok = 1;
    bit vp2_valid, vp2_cserr, vp2_parerr, vp2_lineok;
    wire hd_sdn_in, tg_hdn_in, lb_lan_in, rstn, tx_refclk_sel;
    wire [2:0] rx_rate;
    wire [31:0] vpid1_in, vpid2_in;

    sdimon_lattice_tri_rate #(.BASE('h180), .BUS_HZ(100_000), .REFCLK_HOLD_MS(200)) shim (
        .*, .field(line >= 564), .ln1_out(line), .ln2_out(line), .y1_crc_error(flags[0]),
        .c1_crc_error(flags[1]), .y2_crc_error(flags[2]), .c2_crc_error(flags[3]),
        .eav_error(flags[4]), .sav_error(flags[5]), .pdi_clk(other_clk));

    always @(posedge rx_clk) if (drop || restore) vid_active <= restore;

    wire tx_clock = tx_refclk_sel;
endmodule
