// Brings levels into a clock domain, each bit by itself.
module sdimon_sync #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    (* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] first = 0;
    (* ASYNC_REG = "TRUE" *) reg [WIDTH-1:0] second = 0;

    always @(posedge clk) begin
        first  <= in;
        second <= first;
    end
    assign out = second;
endmodule
