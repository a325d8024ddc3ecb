// Counts a receiver's losses of lock, down to one cycle long. A clock that stops while the
// receiver is locked is one loss too, whatever `locked` does when the clock returns.
module sdimon_lock_counter (
    input  wire        rx_clk,
    input  wire        locked,
    input  wire        bus_clk,
    input  wire        rx_clk_stopped,  // in bus_clk's domain
    output wire [15:0] count
);
    // The bus side takes over the loss, and clears `history` so that it is not counted twice.
    reg forget = 1'b0;
    reg [1:0] forgetting = 2'b11;
    always @(posedge rx_clk or posedge forget)
        if (forget) forgetting <= 2'b11;
        else forgetting <= forgetting << 1;

    (* ASYNC_REG = "TRUE" *) reg [2:0] history = 0;
    wire clear = forgetting[1];
    always @(posedge rx_clk or posedge clear)
        if (clear) history <= 0;
        else history <= {history[1:0], locked};

    wire [15:0] falls;
    sdimon_counter counter (
        .from_clk(rx_clk), .pulse(history[2] && !history[1]), .to_clk(bus_clk), .count(falls));

    wire was_locked;
    reg was_stopped = 1'b0;
    reg [15:0] stops = 0;
    sdimon_sync sync (.clk(bus_clk), .in(history[2]), .out(was_locked));
    always @(posedge bus_clk) begin
        forget      <= rx_clk_stopped;
        was_stopped <= rx_clk_stopped;
        if (rx_clk_stopped && !was_stopped && was_locked) stops <= stops + 1'b1;
    end
    assign count = falls + stops;
endmodule
