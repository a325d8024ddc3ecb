// One pulse each time a flag rises.
module sdimon_rise #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] flag,
    output wire [WIDTH-1:0] pulse
);
    reg [WIDTH-1:0] was = 0;
    always @(posedge clk) was <= flag;
    assign pulse = flag & ~was;
endmodule
