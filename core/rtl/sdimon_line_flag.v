// One pulse for each line of a flag that is held until the next line, as Intel's CRC flags are.
// Over a run of bad lines it may never fall, so it is also looked at where blanking ends.
module sdimon_line_flag #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             blanking,  // horizontal
    input  wire [WIDTH-1:0] flag,
    output wire [WIDTH-1:0] pulse
);
    reg              was_blanking = 1'b0;
    reg  [WIDTH-1:0] counted = 0;  // in this line
    wire [WIDTH-1:0] rose;
    wire             at_sav = was_blanking && !blanking;

    sdimon_rise #(.WIDTH(WIDTH)) rise (.clk(clk), .flag(flag), .pulse(rose));
    assign pulse = (at_sav ? flag : rose) & ~counted;

    always @(posedge clk) begin
        was_blanking <= blanking;
        counted      <= at_sav ? {WIDTH{1'b0}} : counted | rose;
    end
endmodule
