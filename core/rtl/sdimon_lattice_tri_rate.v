// The shim for Lattice's Tri-Rate SDI PHY and its SERDES. Its map is shim-lattice-tri-rate.
module sdimon_lattice_tri_rate #(
    parameter [15:0] BASE = 0,
    parameter        BUS_HZ = 100_000_000,
    parameter        REFCLK_HOLD_MS = 1000,
    // At power-up.
    parameter [15:0] BOARD_CONTROL = 0,
    parameter [ 2:0] RX_RATE = 3'b111,
    parameter [ 0:0] TX_REFCLK = 0,
    parameter [ 2:0] TX_RATE = 3'b001,  // lb_lan_in, tg_hdn_in, hd_sdn_in
    parameter [31:0] TX_VPID1 = 32'd0,  // byte 1 lowest
    parameter [31:0] TX_VPID2 = 32'd0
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

    input  wire        rx_clk,  // pdo_clk, if the core has one
    input  wire        vid_active, rx_hd_sdn, rx_tg_hdn, rx_lb_lan, field,
    input  wire [ 1:0] vid_format,
    input  wire [ 2:0] frame_format,
    input  wire [10:0] ln1_out, ln2_out,
    input  wire        eav_error, sav_error, y1_crc_error, c1_crc_error, y2_crc_error, c2_crc_error,
    input  wire [31:0] vpid1_out, vpid2_out,
    input  wire        vp1_valid, vp1_cserr, vp1_parerr, vp1_lineok,
    input  wire        vp2_valid, vp2_cserr, vp2_parerr, vp2_lineok,

    input  wire        pdi_clk,
    output wire        hd_sdn_in, tg_hdn_in, lb_lan_in,
    output wire [31:0] vpid1_in, vpid2_in,

    // These need no clock but the bus's.
    input  wire        rx_los, rx_lol, pll_lol,
    output wire        rstn, tx_refclk_sel,
    output wire [ 2:0] rx_rate
);
    // The registers from 0x54 down to 0x40.
    localparam [191:0] MASK = {32'h0000FFFF, 32'd0, {64{1'b1}}, 32'd0, 32'h000000FF};
    localparam [191:0] INITIAL = {
        16'd0, BOARD_CONTROL,
        32'd0,
        TX_VPID2,
        TX_VPID1,
        32'd0,
        24'd0, TX_RATE, TX_REFCLK, RX_RATE, 1'b1};

    wire [191:0] control;
    wire unused_tx_watch;
    wire unused = &(control | MASK);
    assign board_control = control[175:160];
    assign {tx_refclk_sel, rx_rate, rstn} = control[4:0];
    sdimon_snapshot #(
        .WIDTH(67), .INITIAL({INITIAL[127:64], TX_RATE}), .WATCH_CLOCK(0)
    ) tx_copy (
        .from_clk(bus_clk), .from({control[127:64], control[7:5]}), .to_clk(pdi_clk),
        .to({vpid2_in, vpid1_in, lb_lan_in, tg_hdn_in, hd_sdn_in}), .stopped(unused_tx_watch));

    wire [1:0] flagged_1, flagged_2, trs_errors;
    wire [10:0] line_1, line_2;
    sdimon_line_errors #(.WIDTH(4)) errors_1 (
        .clk(rx_clk), .line(ln1_out), .flag({sav_error, eav_error, c1_crc_error, y1_crc_error}),
        .pulse({trs_errors, flagged_1}), .pulse_line(line_1));
    sdimon_line_errors #(.WIDTH(2)) errors_2 (
        .clk(rx_clk), .line(ln2_out), .flag({c2_crc_error, y2_crc_error}), .pulse(flagged_2),
        .pulse_line(line_2));

    // frame_format calls PsF progressive, but only an interlaced transport has a second field.
    // That is stream 1's, so stream 2 goes by frame_format.
    wire [1:0] crc_1, crc_2, switching;
    sdimon_switching_line #(.WIDTH(2)) stream_1 (
        .line(line_1), .interlaced(field), .error(rx_hd_sdn ? flagged_1 : 2'b00),
        .elsewhere(crc_1), .switching(switching[0]));
    sdimon_switching_line #(.WIDTH(2)) stream_2 (
        .line(line_2), .interlaced(frame_format[2:1] == 2'b10),
        .error(rx_lb_lan ? flagged_2 : 2'b00), .elsewhere(crc_2), .switching(switching[1]));

    sdimon_shim #(
        .BASE(BASE), .BUS_HZ(BUS_HZ), .REFCLK_HOLD_MS(REFCLK_HOLD_MS),
        .CORE(4), .ERRORS(8), .CONTROL_MASK(MASK), .CONTROL_INITIAL(INITIAL)
    ) shim (
        .bus_clk(bus_clk), .bus_address(bus_address), .bus_read(bus_read), .bus_write(bus_write),
        .bus_write_data(bus_write_data), .bus_read_data(bus_read_data),
        .refclk(refclk), .board_status(board_status), .control(control),
        .rx_clk(rx_clk), .rx_locked(vid_active), .tx_locked(!pll_lol),
        .rx_status({vpid2_out, vpid1_out, 15'd0, vp2_lineok, vp2_parerr, vp2_cserr,
                    vp2_valid, vp1_lineok, vp1_parerr, vp1_cserr, vp1_valid, frame_format,
                    vid_format, rx_lb_lan, rx_tg_hdn, rx_hd_sdn, vid_active}),
        .rx_errors({trs_errors, crc_2, crc_1, 1'b0, |switching}),
        .levels({12'd0, rx_lol, rx_los, pll_lol}),
        .handshakes(32'd0));
endmodule
