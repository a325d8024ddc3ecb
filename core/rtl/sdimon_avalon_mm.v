// A pipelined Avalon-MM agent in front of the shims, with word addresses and no wait states.
module sdimon_avalon_mm (
    input  wire        clk,
    input  wire        reset,
    input  wire [13:0] address,
    input  wire        read,
    input  wire        write,
    input  wire [ 3:0] byteenable,
    input  wire [31:0] writedata,
    output wire [31:0] readdata,
    output reg         readdatavalid = 1'b0,
    output wire        waitrequest,

    output wire [15:2] bus_address,
    output wire        bus_read,
    output wire [ 3:0] bus_write,
    output wire [31:0] bus_write_data,
    input  wire [31:0] bus_read_data
);
    assign waitrequest = reset;
    assign bus_address = address;
    assign bus_read = read && !reset;
    assign bus_write = write && !reset ? byteenable : 4'd0;
    assign bus_write_data = writedata;
    assign readdata = bus_read_data;

    always @(posedge clk) readdatavalid <= bus_read;
endmodule
