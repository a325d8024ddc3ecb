// Copies a word to another clock domain over and over, all its bits from the same cycle.
// The receiving side never waits: if from_clk stops, it says so and shows INITIAL.
module sdimon_snapshot #(
    parameter             WIDTH = 1,
    parameter [WIDTH-1:0] INITIAL = 0,
    parameter             WATCH_CLOCK = 1  // 0: keep the last word instead
) (
    input  wire             from_clk,
    input  wire [WIDTH-1:0] from,
    input  wire             to_clk,
    output reg  [WIDTH-1:0] to = INITIAL,
    output wire             stopped        // no word for 1,024 cycles of to_clk
);
    reg  [WIDTH-1:0] held = INITIAL;
    reg              asked = 1'b1, answered = 1'b0;
    reg  [     10:0] waited = 0;
    wire             asked_there, answered_here;

    sdimon_sync ask (.clk(from_clk), .in(asked), .out(asked_there));
    sdimon_sync answer (.clk(to_clk), .in(answered), .out(answered_here));

    always @(posedge from_clk)
        if (asked_there != answered) begin
            held     <= from;
            answered <= asked_there;
        end

    assign stopped = WATCH_CLOCK != 0 && waited[10];

    always @(posedge to_clk)
        if (answered_here == asked) begin
            to     <= held;
            asked  <= !asked;
            waited <= 0;
        end else if (stopped) to <= INITIAL;
        else waited <= waited + 1'b1;
endmodule
