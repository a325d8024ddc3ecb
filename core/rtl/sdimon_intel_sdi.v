// The shim for Intel's first SDI core. Its map is shim-intel-sdi.
module sdimon_intel_sdi #(
    parameter [15:0] BASE = 0,
    parameter        BUS_HZ = 100_000_000,
    parameter        REFCLK_HOLD_MS = 1000,
    // Which bits of rx_status and tx_status are active low. 0: none. 1: all, as in the guide.
    // 2: the PLL flags, as in Intel's example design and simulation models.
    parameter [ 1:0] STATUS_ACTIVE_LOW = 2,
    parameter [ 0:0] DUAL_LINK = 0,
    // At power-up.
    parameter [15:0] BOARD_CONTROL = 0,
    parameter [ 2:0] RX_SEARCH = 3'b111,     // 3G, HD, SD
    parameter [ 0:0] SYNC_SWITCH = 0,
    parameter [ 0:0] TX_REFCLK = 0,
    parameter [ 1:0] TX_STD = 2'b01,
    parameter [ 1:0] TX_INSERT = 2'b11       // line numbers, CRC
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

    input  wire        rx_clk,
    input  wire [10:0] rx_status,
    input  wire [ 1:0] rx_std, rx_H, crc_error_y, crc_error_c,
    input  wire [ 7:0] rx_video_format,
    input  wire [21:0] rx_ln,
    input  wire [ 3:0] rx_anc_error,
    input  wire        rx_xyz, xyz_valid,
    output wire        en_sync_switch,

    input  wire        tx_pclk,
    output wire        enable_crc, enable_ln,

    // These need no clock but the bus's. tx_std changes only while rst_tx is high.
    input  wire        tx_status, sdi_start_reconfig, refclk_rate,
    output wire        rst_rx, rst_tx, enable_sd_search, enable_hd_search, enable_3g_search,
    output wire        tx_refclk_sel,
    output wire [ 1:0] tx_std
);
    // The registers from 0x54 down to 0x40.
    localparam [191:0] MASK = {32'h0000FFFF, 128'd0, 32'h000007FF};
    localparam [191:0] INITIAL = {
        16'd0, BOARD_CONTROL,
        128'd0,
        21'd0, TX_INSERT, TX_STD, TX_REFCLK, SYNC_SWITCH, RX_SEARCH, 2'b00};

    wire [191:0] control;
    wire unused_tx_watch;
    wire unused = &(control | MASK);
    assign board_control = control[175:160];
    assign {enable_3g_search, enable_hd_search, enable_sd_search, rst_tx, rst_rx} = control[4:0];
    assign {tx_std, tx_refclk_sel} = control[8:6];
    sdimon_sync switch_sync (.clk(rx_clk), .in(control[5]), .out(en_sync_switch));
    sdimon_snapshot #(.WIDTH(2), .INITIAL(TX_INSERT), .WATCH_CLOCK(0)) tx_copy (
        .from_clk(bus_clk), .from(control[10:9]), .to_clk(tx_pclk), .to({enable_ln, enable_crc}),
        .stopped(unused_tx_watch));

    localparam [10:0] PLL_FLAGS = 11'b000_0010_0001;
    localparam [10:0] INVERTED =
        STATUS_ACTIVE_LOW == 0 ? 11'h000 : STATUS_ACTIVE_LOW == 1 ? 11'h7FF : PLL_FLAGS;
    wire [10:0] status = rx_status ^ INVERTED;
    wire tx_locked = tx_status ^ INVERTED[0];
    wire sd = rx_std == 2'b00, level_b = rx_std == 2'b10;
    wire interlaced = level_b ||
        (!rx_video_format[4] && (rx_video_format[7:5] == 1 || rx_video_format[7:5] == 3));

    // A dual link has one line number and one blanking signal for both links; level B has two.
    wire [1:0] flagged_0, flagged_1, crc_0, crc_1, switching;
    sdimon_line_flag #(.WIDTH(2)) flags_0 (
        .clk(rx_clk), .blanking(rx_H[0]), .flag({crc_error_c[0], crc_error_y[0]}),
        .pulse(flagged_0));
    sdimon_line_flag #(.WIDTH(2)) flags_1 (
        .clk(rx_clk), .blanking(rx_H[level_b]), .flag({crc_error_c[1], crc_error_y[1]}),
        .pulse(flagged_1));
    sdimon_switching_line #(.WIDTH(2)) stream_0 (
        .line(rx_ln[10:0]), .interlaced(interlaced), .error(sd ? 2'b00 : flagged_0),
        .elsewhere(crc_0), .switching(switching[0]));
    sdimon_switching_line #(.WIDTH(2)) stream_1 (
        .line(level_b ? rx_ln[21:11] : rx_ln[10:0]), .interlaced(interlaced),
        .error(level_b || DUAL_LINK ? flagged_1 : 2'b00), .elsewhere(crc_1),
        .switching(switching[1]));

    wire [4:0] others;
    wire [10:0] unused_line;
    sdimon_line_errors #(.WIDTH(5)) other_errors (
        .clk(rx_clk), .line(rx_ln[10:0]), .flag({rx_anc_error, rx_xyz && !xyz_valid}),
        .pulse(others), .pulse_line(unused_line));

    sdimon_shim #(
        .BASE(BASE), .BUS_HZ(BUS_HZ), .REFCLK_HOLD_MS(REFCLK_HOLD_MS),
        .CORE(2), .ERRORS(10), .CONTROL_MASK(MASK), .CONTROL_INITIAL(INITIAL)
    ) shim (
        .bus_clk(bus_clk), .bus_address(bus_address), .bus_read(bus_read), .bus_write(bus_write),
        .bus_write_data(bus_write_data), .bus_read_data(bus_read_data),
        .refclk(refclk), .board_status(board_status), .control(control),
        .rx_clk(rx_clk), .rx_locked(status[3] && status[4]), .tx_locked(tx_locked),
        .rx_status({79'd0, status[10:7], status[4:2], rx_std, rx_video_format}),
        .rx_errors({others[4:1], crc_1, crc_0, others[0], |switching}),
        .levels({7'd0, DUAL_LINK, refclk_rate, sdi_start_reconfig, status[6:5], status[1:0],
                 tx_locked}),
        .handshakes(32'd0));
endmodule
