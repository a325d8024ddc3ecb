// One pulse for each error, whether the core pulses its flag or holds it until the next line's
// check. Over a run of bad lines a held flag never falls, so a line all through which it stays
// high counts as one too. The outputs are one cycle late.
module sdimon_line_errors #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [     10:0] line,
    input  wire [WIDTH-1:0] flag,
    output wire [WIDTH-1:0] pulse,
    output reg  [     10:0] pulse_line = 0  // the line that `pulse` belongs to
);
    reg  [WIDTH-1:0] was = 0;
    reg  [WIDTH-1:0] held = 0;  // since before this line began
    wire [WIDTH-1:0] rose;

    // A source without line numbers must not hide its errors. No line is as long as this count.
    reg  [     13:0] cycles = 0;
    wire             line_ends = line != pulse_line || &cycles;

    sdimon_rise #(.WIDTH(WIDTH)) rise (.clk(clk), .flag(was), .pulse(rose));
    assign pulse = rose | (held & {WIDTH{line_ends}});

    always @(posedge clk) begin
        was        <= flag;
        held       <= flag & (line_ends ? was : held);
        pulse_line <= line;
        cycles     <= line_ends ? 14'd0 : cycles + 1'b1;
    end
endmodule
