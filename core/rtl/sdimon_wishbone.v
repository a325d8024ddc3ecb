// A Wishbone B4 slave in front of the shims, with word addresses. A classic master leaves stall_o
// unconnected, and a pipelined one obeys it.
module sdimon_wishbone (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        cyc_i,
    input  wire        stb_i,
    input  wire        we_i,
    input  wire [13:0] adr_i,
    input  wire [ 3:0] sel_i,
    input  wire [31:0] dat_i,
    output wire [31:0] dat_o,
    output wire        ack_o,
    output wire        stall_o,

    output wire [15:2] bus_address,
    output wire        bus_read,
    output wire [ 3:0] bus_write,
    output wire [31:0] bus_write_data,
    input  wire [31:0] bus_read_data
);
    reg  answering = 1'b0;
    wire start = cyc_i && stb_i && !answering && !rst_i;

    assign ack_o = answering && cyc_i;
    assign stall_o = answering;
    assign bus_address = adr_i;
    assign bus_read = start && !we_i;
    assign bus_write = start && we_i ? sel_i : 4'd0;
    assign bus_write_data = dat_i;
    assign dat_o = bus_read_data;

    always @(posedge clk_i) answering <= start;
endmodule
