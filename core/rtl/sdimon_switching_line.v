// Parts one stream's CRC errors into those that a router's switch explains (RP 168), and the rest.
// The switch is on line 7, and on 569 of an interlaced transport. A line's CRC follows the next
// line's number, so the window takes in that line too.
module sdimon_switching_line #(
    parameter WIDTH = 1
) (
    input  wire [     10:0] line,
    input  wire             interlaced,
    input  wire [WIDTH-1:0] error,
    output wire [WIDTH-1:0] elsewhere,
    output wire             switching
);
    wire window = line == 7 || line == 8 || (interlaced && (line == 569 || line == 570));
    assign elsewhere = window ? {WIDTH{1'b0}} : error;
    assign switching = window && |error;
endmodule
