// The shim for Intel's SDI II core, up to 3G. Its map is shim-intel-sdi2.
module sdimon_intel_sdi2 #(
    parameter [15:0] BASE = 0,
    parameter        BUS_HZ = 100_000_000,
    parameter        REFCLK_HOLD_MS = 1000,
    parameter [ 0:0] DUAL_LINK = 0,
    // At power-up.
    parameter [15:0] BOARD_CONTROL = 0,
    parameter [ 0:0] TX_PLL_SEL = 0,
    parameter [ 1:0] TX_STD = 2'b01,
    parameter [ 2:0] TX_INSERT = 3'b011,  // overwrite VPID, line numbers, CRC
    parameter [31:0] TX_VPID = 32'd0,     // byte 1 lowest
    parameter [31:0] TX_VPID_B = 32'd0,
    parameter [10:0] TX_LINE_F0 = 10,
    parameter [10:0] TX_LINE_F1 = 572
) (
    input  wire        bus_clk,
    input  wire [15:2] bus_address,
    input  wire        bus_read,
    input  wire [ 3:0] bus_write,
    input  wire [31:0] bus_write_data,
    output wire [31:0] bus_read_data,

    input  wire        refclk,
    input  wire [15:0] board_status,
    output wire [15:0] board_control,

    input  wire        rx_clkout,
    input  wire        rx_align_locked, rx_trs_locked, rx_frame_locked,
    input  wire        rx_align_locked_b, rx_trs_locked_b, rx_frame_locked_b, rx_dl_locked,
    input  wire [ 1:0] rx_std,
    input  wire [ 3:0] rx_format,
    input  wire        rx_h,
    input  wire [10:0] rx_ln, rx_ln_b,
    input  wire        rx_crc_error_y, rx_crc_error_c, rx_crc_error_y_b, rx_crc_error_c_b,
    input  wire        rx_vpid_valid, rx_vpid_checksum_error,
    input  wire        rx_vpid_valid_b, rx_vpid_checksum_error_b,
    input  wire [ 7:0] rx_vpid_byte1, rx_vpid_byte2, rx_vpid_byte3, rx_vpid_byte4,
    input  wire [ 7:0] rx_vpid_byte1_b, rx_vpid_byte2_b, rx_vpid_byte3_b, rx_vpid_byte4_b,

    input  wire        tx_pclk,
    output wire        tx_enable_crc, tx_enable_ln, tx_vpid_overwrite,
    output wire [10:0] tx_line_f0, tx_line_f1,
    output wire [ 7:0] tx_vpid_byte1, tx_vpid_byte2, tx_vpid_byte3, tx_vpid_byte4,
    output wire [ 7:0] tx_vpid_byte1_b, tx_vpid_byte2_b, tx_vpid_byte3_b, tx_vpid_byte4_b,

    input  wire        reconfig_clk,
    output wire        tx_pll_sel, tx_start_reconfig,
    input  wire        tx_reconfig_done,

    // These need no clock but the bus's. tx_std changes only while tx_rst is high.
    input  wire        rx_clkout_is_ntsc_paln, rx_sdi_start_reconfig, tx_pll_locked,
    output wire        rx_rst, tx_rst,
    output wire [ 1:0] tx_std
);
    // The registers from 0x54 down to 0x40.
    localparam [191:0] MASK = {32'h0000FFFF, 32'd0, {64{1'b1}}, 32'h01FFFFFF, 32'h0000003F};
    localparam [191:0] INITIAL = {
        16'd0, BOARD_CONTROL,
        32'd0,
        TX_VPID_B,
        TX_VPID,
        7'd0, TX_LINE_F1, TX_LINE_F0, TX_INSERT,
        26'd0, TX_STD, 1'b0, TX_PLL_SEL, 2'b00};

    wire [191:0] control;
    wire unused_tx_watch, unused_order_watch;
    wire unused = &(control | MASK);
    assign board_control = control[175:160];
    assign {tx_std, tx_rst, rx_rst} = {control[5:4], control[1:0]};
    sdimon_snapshot #(
        .WIDTH(89), .INITIAL({INITIAL[127:64], INITIAL[56:32]}), .WATCH_CLOCK(0)
    ) tx_copy (
        .from_clk(bus_clk), .from({control[127:64], control[56:32]}), .to_clk(tx_pclk),
        .to({tx_vpid_byte4_b, tx_vpid_byte3_b, tx_vpid_byte2_b, tx_vpid_byte1_b,
             tx_vpid_byte4, tx_vpid_byte3, tx_vpid_byte2, tx_vpid_byte1,
             tx_line_f1, tx_line_f0, tx_vpid_overwrite, tx_enable_ln, tx_enable_crc}),
        .stopped(unused_tx_watch));

    // The core wants its request dropped as soon as it is done, which no poll could do. So the
    // shim drops it, and holds "done" until the host has dropped its own.
    wire requested, done_here;
    reg  done = 1'b0;
    sdimon_snapshot #(.WIDTH(2), .INITIAL(INITIAL[3:2]), .WATCH_CLOCK(0)) order_copy (
        .from_clk(bus_clk), .from(control[3:2]), .to_clk(reconfig_clk),
        .to({requested, tx_pll_sel}), .stopped(unused_order_watch));
    // The guide has tx_start_reconfig fall in the cycle after tx_reconfig_done.
    always @(posedge reconfig_clk) done <= requested && (done || tx_reconfig_done);
    assign tx_start_reconfig = requested && !done;
    sdimon_sync done_sync (.clk(bus_clk), .in(done), .out(done_here));

    wire sd = rx_std == 0, level_b = rx_std == 2;
    wire interlaced = level_b || rx_format == 4'h4 || rx_format == 4'h5 || rx_format == 4'hE;
    wire [1:0] flagged_a, flagged_b, crc_a, crc_b, switching;
    sdimon_line_flag #(.WIDTH(4)) flags (
        .clk(rx_clkout), .blanking(rx_h),
        .flag({rx_crc_error_c_b, rx_crc_error_y_b, rx_crc_error_c, rx_crc_error_y}),
        .pulse({flagged_b, flagged_a}));
    sdimon_switching_line #(.WIDTH(2)) stream_a (
        .line(rx_ln), .interlaced(interlaced), .error(sd ? 2'b00 : flagged_a), .elsewhere(crc_a),
        .switching(switching[0]));
    sdimon_switching_line #(.WIDTH(2)) stream_b (
        .line(rx_ln_b), .interlaced(interlaced), .error(level_b || DUAL_LINK ? flagged_b : 2'b00),
        .elsewhere(crc_b), .switching(switching[1]));

    sdimon_shim #(
        .BASE(BASE), .BUS_HZ(BUS_HZ), .REFCLK_HOLD_MS(REFCLK_HOLD_MS),
        .CORE(3), .ERRORS(6), .CONTROL_MASK(MASK), .CONTROL_INITIAL(INITIAL)
    ) shim (
        .bus_clk(bus_clk), .bus_address(bus_address), .bus_read(bus_read), .bus_write(bus_write),
        .bus_write_data(bus_write_data), .bus_read_data(bus_read_data),
        .refclk(refclk), .board_status(board_status), .control(control),
        .rx_clk(rx_clkout), .rx_locked(rx_trs_locked && rx_frame_locked),
        .tx_locked(tx_pll_locked),
        .rx_status({rx_vpid_byte4_b, rx_vpid_byte3_b, rx_vpid_byte2_b, rx_vpid_byte1_b,
                    rx_vpid_byte4, rx_vpid_byte3, rx_vpid_byte2, rx_vpid_byte1,
                    15'd0, rx_dl_locked, rx_frame_locked_b, rx_trs_locked_b,
                    rx_align_locked_b, rx_vpid_checksum_error_b, rx_vpid_valid_b,
                    rx_vpid_checksum_error, rx_vpid_valid, rx_frame_locked, rx_trs_locked,
                    rx_align_locked, rx_std, rx_format}),
        .rx_errors({crc_b, crc_a, 1'b0, |switching}),
        .levels({12'd0, rx_sdi_start_reconfig, rx_clkout_is_ntsc_paln, tx_pll_locked}),
        .handshakes({31'd0, done_here}));
endmodule
