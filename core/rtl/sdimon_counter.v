// Counts the cycles of from_clk in which `pulse` is high, and shows the count in to_clk's domain.
// Only a short Gray code crosses, so the last pulse arrives even if from_clk then stops.
// from_clk may be up to 16 times as fast as to_clk.
module sdimon_counter (
    input  wire        from_clk,
    input  wire        pulse,
    input  wire        to_clk,
    output reg  [15:0] count = 0
);
    function [4:0] binary_of(input [4:0] code);
        binary_of = code ^ (code >> 1) ^ (code >> 2) ^ (code >> 3) ^ (code >> 4);
    endfunction

    reg  [4:0] gray = 0;
    wire [4:0] next = binary_of(gray) + 1'b1;
    always @(posedge from_clk) if (pulse) gray <= next ^ (next >> 1);

    wire [4:0] gray_here;
    sdimon_sync #(.WIDTH(5)) sync (.clk(to_clk), .in(gray), .out(gray_here));

    wire [4:0] low = binary_of(gray_here);
    always @(posedge to_clk) begin
        count[4:0] <= low;
        if (low < count[4:0]) count[15:5] <= count[15:5] + 1'b1;
    end
endmodule
