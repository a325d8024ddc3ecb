// The ports of Intel's first SDI core around the shim, locked to 1080i50. As in Intel's simulation
// models, only the PLL flags are active low.
module intel_stand_in (
    `include "stand_in_ports.svh"
);
    `include "stand_in_source.svh"
    bit [10:0] rx_status = 11'b11100;
    bit [1:0] rx_std = 2'b01;
    bit [7:0] rx_video_format = 8'b001_0_0101;
    bit tx_status = 0, sdi_start_reconfig, refclk_rate = 1;
    wire en_sync_switch, enable_crc, enable_ln, rst_rx, rst_tx, tx_refclk_sel;
    wire enable_sd_search, enable_hd_search, enable_3g_search;
    wire [1:0] tx_std;

    sdimon_intel_sdi #(.BASE('h080), .BUS_HZ(100_000), .REFCLK_HOLD_MS(200)) shim (
        .*, .rx_H({2{blanking}}), .rx_ln({2{line}}), .crc_error_y({flags[2], flags[0]}),
        .crc_error_c({flags[3], flags[1]}), .rx_anc_error(flags[7:4]), .rx_xyz(1'b1),
        .xyz_valid(!flags[8]), .tx_pclk(other_clk));

    always @(posedge rx_clk) if (drop || restore) rx_status[4] <= restore;

    bit tx_clock;
    always @(posedge other_clk) if (rst_tx) tx_clock <= tx_refclk_sel;
endmodule
