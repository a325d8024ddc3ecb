// The shim for XAPP1075's receiver, transmitter and GTX. Its map is shim-xilinx-triple-rate.
module sdimon_xilinx_triple_rate #(
    parameter [15:0] BASE = 0,
    parameter        BUS_HZ = 100_000_000,
    parameter        REFCLK_HOLD_MS = 1000,
    parameter        DRPCLK_HZ = 50_000_000,
    parameter        DRP_HOLD_MS = 2000,
    // At power-up.
    parameter [15:0] BOARD_CONTROL = 0,
    parameter [ 2:0] EQUALIZER = 3'b100,
    parameter [ 2:0] TX_REFCLK = 0,
    parameter [ 3:0] TX_SWING = 4'b1010,
    parameter [ 3:0] TX_PRE_EMPHASIS = 0,
    parameter [ 4:0] TX_POST_EMPHASIS = 0,
    parameter [ 1:0] TX_MODE = 0,
    parameter [ 0:0] TX_LEVEL_B = 0,
    parameter [ 4:0] TX_INSERT = 5'b00111,  // overwrite VPID, VPID, EDH, line numbers, CRC
    parameter [31:0] TX_VPID = 32'd0,       // byte 1 lowest
    parameter [10:0] TX_LINE_F1 = 10,
    parameter [10:0] TX_LINE_F2 = 572,
    parameter [ 0:0] TX_LINE_F2_EN = 1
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
    input  wire [ 1:0] mode,
    input  wire        mode_locked, rx_locked, level_b_3G,
    input  wire [ 3:0] t_format,
    input  wire [31:0] a_vpid, b_vpid,
    input  wire        a_vpid_valid, b_vpid_valid,
    input  wire [10:0] ln_a, ln_b,
    input  wire        crc_err_a, crc_err_b, nsp,
    input  wire [15:0] edh_errcnt,
    input  wire        edh_locked, edh_pal,
    output wire        frame_en,

    input  wire        tx_clk,
    output wire [ 1:0] sdi_mode,
    output wire        level, insert_crc, insert_ln, insert_edh, enable, overwrite, line_f2_en,
    output wire [ 7:0] byte1, byte2, byte3, byte4a, byte4b,
    output wire [10:0] line_f1, line_f2,

    // These need no clock but the bus's.
    input  wire        rx_m, rxplllkdet, txplllkdet, tx_rate_change_done, tx_slew, ce_align_err,
    output wire        rst, GTXRXRESET, tx_rst, GTXTXRESET,
    output wire [ 1:0] tx_mode,
    output wire [ 2:0] RXEQMIX, TXPLLREFSELDY,
    output wire [ 3:0] TXDIFFCTRL, TXPREEMPHASIS,
    output wire [ 4:0] TXPOSTEMPHASIS,

    // The control module's DRP ports, then the GTX's. DRPDO goes to the module directly as well.
    input  wire        drpclk,
    input  wire        den, dwe,
    input  wire [ 7:0] daddr,
    input  wire [15:0] di,
    output wire        drdy,
    output wire        DEN, DWE,
    output wire [ 7:0] DADDR,
    output wire [15:0] DI,
    input  wire        DRDY,
    input  wire [15:0] DRPDO
);
    // The registers from 0x54 down to 0x40.
    localparam [191:0] MASK = {
        32'h0000FFFF, 32'h07FFFFFF, 32'h7FFFFFFF, 32'hFFFFFFFF, 32'h000000FF, 32'h00FFFFFF};
    localparam [191:0] INITIAL = {
        16'd0, BOARD_CONTROL,
        32'd0,
        1'b0, TX_LINE_F2_EN, TX_LINE_F2, TX_LINE_F1, TX_VPID[31:24] | 8'h40,
        TX_VPID,
        24'd0, TX_INSERT, TX_LEVEL_B, TX_MODE,
        8'd0, TX_POST_EMPHASIS, TX_PRE_EMPHASIS, TX_SWING, TX_REFCLK, EQUALIZER, 5'b10000};

    wire [191:0] control;
    wire frame_off, unused_tx_watch, unused_port_watch, port_stopped;
    wire unused = &(control | MASK);
    assign board_control = control[175:160];
    assign {TXPOSTEMPHASIS, TXPREEMPHASIS, TXDIFFCTRL, TXPLLREFSELDY, RXEQMIX} = control[23:5];
    assign {GTXTXRESET, tx_rst, GTXRXRESET, rst} = control[3:0];
    assign tx_mode = control[33:32];
    sdimon_sync frame_sync (.clk(rx_clk), .in(!control[4]), .out(frame_off));
    assign frame_en = !frame_off;
    sdimon_snapshot #(
        .WIDTH(71), .INITIAL({INITIAL[126:64], INITIAL[39:32]}), .WATCH_CLOCK(0)
    ) tx_copy (
        .from_clk(bus_clk), .from({control[126:64], control[39:32]}), .to_clk(tx_clk),
        .to({line_f2_en, line_f2, line_f1, byte4b, byte4a, byte3, byte2, byte1,
             overwrite, enable, insert_edh, insert_ln, insert_crc, level, sdi_mode}),
        .stopped(unused_tx_watch));

    wire [26:0] order;
    wire [19:0] outcome, outcome_here;
    sdimon_snapshot #(.WIDTH(27), .WATCH_CLOCK(0)) order_copy (
        .from_clk(bus_clk), .from(control[154:128]), .to_clk(drpclk), .to(order),
        .stopped(unused_port_watch));
    sdimon_drp_arbiter #(.HOLD_CYCLES(DRPCLK_HZ / 1000 * DRP_HOLD_MS)) arbiter (
        .clk(drpclk), .request(order[26]), .enable(order[25]), .write(order[24]),
        .address(order[23:16]), .data(order[15:0]), .granted(outcome[19]),
        .core_active(outcome[18]), .error(outcome[17]), .done(outcome[16]),
        .read_data(outcome[15:0]),
        .core_den(den), .core_dwe(dwe), .core_daddr(daddr), .core_di(di), .core_drdy(drdy),
        .den(DEN), .dwe(DWE), .daddr(DADDR), .di(DI), .drdy(DRDY), .drpdo(DRPDO));
    sdimon_snapshot #(.WIDTH(20)) outcome_copy (
        .from_clk(drpclk), .from(outcome), .to_clk(bus_clk), .to(outcome_here),
        .stopped(port_stopped));
    wire in_use = !outcome_here[19] && (control[154] || outcome_here[18] || port_stopped);

    wire sd = mode == 2'b01, level_b = mode == 2'b10 && level_b_3G;
    wire interlaced = level_b || t_format == 0 || t_format == 2 || t_format == 3 || t_format == 8;
    // The guide calls crc_err_a and crc_err_b pulses, but Xilinx's RTL holds them for a line.
    wire flagged_a, flagged_b, crc_a, crc_b, switching_a, switching_b, realigned;
    wire [10:0] line_a, line_b;
    sdimon_line_errors errors_a (
        .clk(rx_clk), .line(ln_a), .flag(crc_err_a), .pulse(flagged_a), .pulse_line(line_a));
    sdimon_line_errors errors_b (
        .clk(rx_clk), .line(ln_b), .flag(crc_err_b), .pulse(flagged_b), .pulse_line(line_b));
    sdimon_switching_line stream_a (
        .line(line_a), .interlaced(interlaced), .error(flagged_a && !sd), .elsewhere(crc_a),
        .switching(switching_a));
    sdimon_switching_line stream_b (
        .line(line_b), .interlaced(interlaced), .error(flagged_b && level_b), .elsewhere(crc_b),
        .switching(switching_b));
    sdimon_rise nsp_rise (.clk(rx_clk), .flag(nsp), .pulse(realigned));

    // The EDH processor has a counter of its own. Its steps are counted, but not its clearing.
    reg edh_was_odd = 1'b0;
    always @(posedge rx_clk) edh_was_odd <= edh_errcnt[0];
    wire edh_error = edh_errcnt[0] != edh_was_odd && edh_errcnt != 0;

    sdimon_shim #(
        .BASE(BASE), .BUS_HZ(BUS_HZ), .REFCLK_HOLD_MS(REFCLK_HOLD_MS),
        .CORE(1), .ERRORS(5), .CONTROL_MASK(MASK), .CONTROL_INITIAL(INITIAL)
    ) shim (
        .bus_clk(bus_clk), .bus_address(bus_address), .bus_read(bus_read), .bus_write(bus_write),
        .bus_write_data(bus_write_data), .bus_read_data(bus_read_data),
        .refclk(refclk), .board_status(board_status), .control(control),
        .rx_clk(rx_clk), .rx_locked(mode_locked && rx_locked), .tx_locked(txplllkdet),
        .rx_status({b_vpid, a_vpid, 19'd0, edh_pal, edh_locked, b_vpid_valid,
                    a_vpid_valid, level_b_3G, t_format, rx_locked, mode_locked, mode}),
        .rx_errors({edh_error, crc_b, crc_a, realigned, switching_a || switching_b}),
        .levels({9'd0, ce_align_err, tx_slew, tx_rate_change_done, rx_m, rxplllkdet, txplllkdet}),
        .handshakes({13'd0, in_use, outcome_here[17:0]}));
endmodule
