// One channel's registers, for any core: 128 bytes from BASE. docs/shim.md has the layout.
// Nothing here has a reset, so a reset of the bus disturbs neither a signal nor a count.
module sdimon_shim #(
    parameter [  7:0] CORE = 0,
    parameter [ 15:0] BASE = 0,
    parameter         BUS_HZ = 100_000_000,
    parameter         REFCLK_HOLD_MS = 1000,  // up to 65,535
    parameter         ERRORS = 1,             // up to 14
    parameter [191:0] CONTROL_MASK = 0,       // the bits that exist
    parameter [191:0] CONTROL_INITIAL = 0
) (
    // A read is answered in the next cycle. The data is 0 otherwise, so channels are ORed.
    input  wire              bus_clk,
    input  wire [      15:2] bus_address,
    input  wire              bus_read,
    input  wire [       3:0] bus_write,      // by byte
    input  wire [      31:0] bus_write_data,
    output reg  [      31:0] bus_read_data = 0,

    input  wire              rx_clk,
    input  wire              rx_locked,
    input  wire [      95:0] rx_status,      // reads 0 while rx_clk stands still
    input  wire [ERRORS-1:0] rx_errors,      // one for each cycle that a bit is high

    input  wire              refclk,
    input  wire              tx_locked,      // in any domain, as are the next two
    input  wire [      14:0] levels,
    input  wire [      15:0] board_status,

    input  wire [      31:0] handshakes,     // in bus_clk's domain, as is the next
    output wire [     191:0] control
);
    localparam [7:0] VERSION = 1;
    localparam integer MS = BUS_HZ / 1000;

    // No FPGA knows how often it was loaded, but the cycle of its first read differs each time.
    reg [15:0] epoch = 0, heartbeat = 0;
    reg [19:0] cycles = 0;
    reg was_read = 1'b0;
    wire selected = bus_address[15:7] == BASE[15:7];
    wire tick = cycles == MS[19:0] - 1'b1;
    always @(posedge bus_clk) begin
        cycles <= tick ? 20'd0 : cycles + 1'b1;
        if (tick) heartbeat <= heartbeat + 1'b1;
        if (bus_read && selected) was_read <= 1'b1;
        else if (!was_read) epoch <= epoch + 1'b1;
    end

    wire refclk_stopped, unused_refclk_word;
    reg [15:0] refclk_hold = 0;
    sdimon_snapshot refclk_watch (
        .from_clk(refclk), .from(1'b0), .to_clk(bus_clk), .to(unused_refclk_word),
        .stopped(refclk_stopped));
    always @(posedge bus_clk)
        if (refclk_stopped) refclk_hold <= REFCLK_HOLD_MS[15:0];
        else if (tick && refclk_hold != 0) refclk_hold <= refclk_hold - 1'b1;

    wire [15:0] board_here;
    wire [14:0] levels_here;
    wire tx_locked_here;
    reg tx_was_locked = 1'b0;
    reg [15:0] tx_losses = 0;
    sdimon_sync #(.WIDTH(32)) level_sync (
        .clk(bus_clk), .in({tx_locked, board_status, levels}),
        .out({tx_locked_here, board_here, levels_here}));
    always @(posedge bus_clk) begin
        tx_was_locked <= tx_locked_here;
        if (tx_was_locked && !tx_locked_here) tx_losses <= tx_losses + 1'b1;
    end

    wire [95:0] status;
    wire [15:0] rx_losses;
    wire rx_clk_stopped;
    sdimon_snapshot #(.WIDTH(96)) status_copy (
        .from_clk(rx_clk), .from(rx_status), .to_clk(bus_clk), .to(status),
        .stopped(rx_clk_stopped));
    sdimon_lock_counter lock_counter (
        .rx_clk(rx_clk), .locked(rx_locked), .bus_clk(bus_clk), .rx_clk_stopped(rx_clk_stopped),
        .count(rx_losses));

    // A receiver that searches reports errors that mean nothing.
    reg [ERRORS-1:0] errors = 0;
    always @(posedge rx_clk) errors <= rx_locked ? rx_errors : {ERRORS{1'b0}};

    wire [223:0] counts;
    genvar i;
    generate
        for (i = 0; i < 14; i = i + 1) begin : count
            if (i < ERRORS) begin : used
                sdimon_counter counter (
                    .from_clk(rx_clk), .pulse(errors[i]), .to_clk(bus_clk),
                    .count(counts[16*i+:16]));
            end else begin : spare
                assign counts[16*i+:16] = 0;
            end
        end
        for (i = 0; i < 24; i = i + 1) begin : control_byte
            localparam integer WORD = 16 + i / 4;
            reg [7:0] value = CONTROL_INITIAL[8*i+:8];
            always @(posedge bus_clk)
                if (selected && bus_address[6:2] == WORD[4:0] && bus_write[i%4])
                    value <= bus_write_data[8*(i%4)+:8];
            assign control[8*i+:8] = value & CONTROL_MASK[8*i+:8];
        end
    endgenerate

    wire [1023:0] registers = {
        320'd0,
        control,                                       // 0x40
        counts,                                        // 0x24
        tx_losses, rx_losses,                          // 0x20
        32'd0,
        handshakes,                                    // 0x18
        status,                                        // 0x0C
        board_here, refclk_hold == 0, levels_here,     // 0x08
        epoch, heartbeat,                              // 0x04
        16'h5344, CORE, VERSION                        // 0x00
    };
    always @(posedge bus_clk)
        bus_read_data <= bus_read && selected ? registers[{bus_address[6:2], 5'd0}+:32] : 32'd0;
endmodule
