// XAPP1075's ports around the shim, locked to 1080i50, with a GTX whose DRP the control module
// keeps on using.
module xilinx_stand_in (
    `include "stand_in_ports.svh"
);
    `include "stand_in_source.svh"
    bit [1:0] mode = 0;
    bit [3:0] t_format = 3;
    bit [31:0] a_vpid = 32'h01200585, b_vpid;
    bit [15:0] edh_errcnt;
    bit mode_locked = 1, rx_locked = 1, level_b_3G, a_vpid_valid = 1, b_vpid_valid, edh_locked;
    bit edh_pal, rx_m, rxplllkdet = 1, txplllkdet = 1, tx_rate_change_done = 1, tx_slew;
    bit ce_align_err;
    wire frame_en, level, insert_crc, insert_ln, insert_edh, enable, overwrite, line_f2_en;
    wire rst, GTXRXRESET, tx_rst, GTXTXRESET;
    wire [1:0] sdi_mode, tx_mode;
    wire [2:0] RXEQMIX, TXPLLREFSELDY;
    wire [3:0] TXDIFFCTRL, TXPREEMPHASIS;
    wire [4:0] TXPOSTEMPHASIS;
    wire [7:0] byte1, byte2, byte3, byte4a, byte4b, DADDR;
    wire [10:0] line_f1, line_f2;
    wire drdy, DEN, DWE;
    wire [15:0] DI, buffer_errors;
    bit den, dwe, DRDY;
    bit [15:0] di, DRPDO;

    sdimon_xilinx_triple_rate #(.BASE('h000), .BUS_HZ(100_000), .REFCLK_HOLD_MS(200)) shim (
        .*, .ln_a(line), .ln_b(line), .crc_err_a(flags[0]), .crc_err_b(flags[1]), .nsp(pulses[2]),
        .tx_clk(other_clk), .drpclk(other_clk), .daddr(8'h2D),
        .board_status(board_status ^ buffer_errors));
    sdimon_gtx_buffers buffers (
        .*, .rxbufstatus2(pulses[4]), .tx_clk(rx_clk), .txbufstatus1(pulses[5]),
        .counts(buffer_errors));

    always @(posedge rx_clk) begin
        if (drop || restore) rx_locked <= restore;
        if (pulses[3]) edh_errcnt <= edh_errcnt + 1'b1;
    end

    bit [2:0] tx_clock;  // the reference that the PLL was last reset on
    always @(posedge other_clk) if (GTXTXRESET) tx_clock <= TXPLLREFSELDY;

    // The control module adds one to the top byte of word 0x2D, by a read and a write.
    bit [15:0] attribute = 16'h00A5;
    int additions;
    bit [9:0] rest;
    bit waiting, writing;
    int faults;
    always @(posedge other_clk) begin
        {DRDY, DRPDO} <= {DEN, attribute};
        if (DEN && DWE) attribute <= DI;
        if (DEN && DADDR != 8'h2D) faults <= faults + 1;

        {den, dwe} <= 0;
        if (!waiting) rest <= rest + 1'b1;
        if (!waiting && rest == 0) {den, waiting, writing} <= 3'b110;
        if (drdy && !writing) begin
            if (DRPDO[15:8] != additions[7:0]) faults <= faults + 1;
            {den, dwe, writing, di} <= {3'b111, DRPDO + 16'h100};
        end
        if (drdy && writing) {waiting, additions} <= {1'b0, additions + 32'd1};
    end
endmodule
