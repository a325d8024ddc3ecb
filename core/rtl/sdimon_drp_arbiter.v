// Shares a transceiver's DRP between the core's control module and the host. The host gets it only
// after the module has left it alone for 255 cycles, so never inside the module's read-modify-write.
// An access that the module starts meanwhile is kept, and made when the host lets go or its time
// is up. Everything is in clk's domain.
module sdimon_drp_arbiter #(
    parameter HOLD_CYCLES = 100_000_000
) (
    input  wire        clk,

    input  wire        request,
    input  wire        enable,            // one access each time that it is raised
    input  wire        write,
    input  wire [ 7:0] address,
    input  wire [15:0] data,
    output reg         granted = 1'b0,
    output wire        core_active,
    output reg         done = 1'b0,       // until `enable` drops, as is `error`
    output reg         error = 1'b0,
    output reg  [15:0] read_data = 0,

    input  wire        core_den,
    input  wire        core_dwe,
    input  wire [ 7:0] core_daddr,
    input  wire [15:0] core_di,
    output wire        core_drdy,

    output reg         den = 1'b0,
    output reg         dwe = 1'b0,
    output reg  [ 7:0] daddr = 0,
    output reg  [15:0] di = 0,
    input  wire        drdy,
    input  wire [15:0] drpdo
);
    localparam TIMER_BITS = $clog2(HOLD_CYCLES + 1);

    reg [TIMER_BITS-1:0] held_for = 0;
    reg [7:0] quiet_for = 0;  // since the DRP last did anything
    reg [24:0] kept = 0;
    reg keeping = 1'b0, host_waits = 1'b0;

    wire expired = held_for == HOLD_CYCLES[TIMER_BITS-1:0];
    wire wanted = request && !expired;
    wire quiet = &quiet_for;
    wire core_asks = core_den || keeping;
    wire host_asks = enable && !done && !host_waits;
    wire host_starts = host_asks && granted && wanted;
    wire core_starts = keeping && !granted;

    assign core_active = core_asks || !quiet;
    assign core_drdy = drdy && !granted;

    always @(posedge clk) begin
        if (!request) held_for <= 0;
        else if (granted && !expired) held_for <= held_for + 1'b1;

        if (host_starts || core_starts || drdy) quiet_for <= 0;
        else if (!quiet) quiet_for <= quiet_for + 1'b1;

        if (core_den) kept <= {core_dwe, core_daddr, core_di};
        keeping <= core_den || (keeping && granted);
        granted <= granted ? wanted || host_waits : wanted && !core_active;

        {den, dwe} <= 0;
        if (host_starts) {den, dwe, daddr, di} <= {1'b1, write, address, data};
        if (core_starts) {den, dwe, daddr, di} <= {1'b1, kept};

        if (host_starts) host_waits <= 1'b1;
        if (host_waits && (drdy || quiet)) begin
            {host_waits, done, error} <= {2'b01, !drdy};
            read_data <= drpdo;
        end
        if (host_asks && !wanted) {done, error} <= 2'b11;
        if (!enable) {done, error} <= 0;
    end
endmodule
