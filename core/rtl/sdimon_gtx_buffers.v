// Counts a GTX's buffer errors, which the control module ends at once by a reset. Connect `counts`
// to board_status of sdimon_xilinx_triple_rate; its map has the two lines for that in comments.
module sdimon_gtx_buffers (
    input  wire        rx_clk,
    input  wire        rxbufstatus2,
    input  wire        tx_clk,
    input  wire        txbufstatus1,
    input  wire        bus_clk,
    output wire [15:0] counts  // [15:8] the transmitter's, [7:0] the receiver's
);
    wire rx_error, tx_error;
    wire [7:0] unused_rx_high, unused_tx_high;
    sdimon_rise rx_rise (.clk(rx_clk), .flag(rxbufstatus2), .pulse(rx_error));
    sdimon_rise tx_rise (.clk(tx_clk), .flag(txbufstatus1), .pulse(tx_error));
    sdimon_counter rx_counter (
        .from_clk(rx_clk), .pulse(rx_error), .to_clk(bus_clk),
        .count({unused_rx_high, counts[7:0]}));
    sdimon_counter tx_counter (
        .from_clk(tx_clk), .pulse(tx_error), .to_clk(bus_clk),
        .count({unused_tx_high, counts[15:8]}));
endmodule
