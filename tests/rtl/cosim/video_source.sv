// The timing of a received signal, with lines of eight cycles, and the faults that a test orders by
// setting the counts below.
module video_source (
    input  wire        video_clk,
    output wire        rx_clk,
    output bit  [10:0] line = 1,
    output wire        blanking,
    output wire [ 8:0] pulses,      // one cycle for each error
    output wire [ 8:0] flags,       // the same errors, as `holds` has them
    output bit         drop,        // lock, for one cycle
    output bit         restore,
    output wire        busy
);
    bit [8:0] wires = 1;  // which of the core's error outputs take part
    bit holds;            // a flag until the next line's check, and not for one cycle
    int errors;           // one on each line, but for those around a switch
    int switches;         // one after each switching line of 1080i
    int losses;
    bit stopped;

    // As in Xilinx's CRC module, a line is checked three cycles after its number has changed.
    bit [2:0] word;
    bit pulse, held;
    wire quiet_line = line inside {[6 : 9], [568 : 571]};
    wire error_now = word == 3 && errors > 0 && !quiet_line;
    wire switch_now = word == 3 && switches > 0 && line inside {8, 570};

    assign rx_clk = video_clk && !stopped;
    assign blanking = word < 6;
    assign pulses = pulse ? wires : 0;
    assign flags = (holds ? held : pulse) ? wires : 0;
    assign busy = errors + switches + losses > 0;

    always @(posedge rx_clk) begin
        word <= word + 1'b1;
        if (word == 0) line <= line == 1125 ? 1 : line + 1'b1;
        if (word == 3) held <= error_now || switch_now;
        pulse <= error_now || switch_now;
        if (error_now) errors <= errors - 1;
        if (switch_now) switches <= switches - 1;
        {drop, restore} <= {word == 0 && losses > 0, drop};
        if (word == 0 && losses > 0) losses <= losses - 1;
    end
endmodule
