// An AXI4-Lite slave in front of the shims. It takes one access at a time, and every one is OKAY.
module sdimon_axi4_lite (
    input  wire        aclk,
    input  wire        aresetn,
    input  wire [15:0] awaddr,
    input  wire        awvalid,
    output wire        awready,
    input  wire [31:0] wdata,
    input  wire [ 3:0] wstrb,
    input  wire        wvalid,
    output wire        wready,
    output wire [ 1:0] bresp,
    output reg         bvalid = 1'b0,
    input  wire        bready,
    input  wire [15:0] araddr,
    input  wire        arvalid,
    output wire        arready,
    output reg  [31:0] rdata = 0,
    output wire [ 1:0] rresp,
    output reg         rvalid = 1'b0,
    input  wire        rready,

    output wire [15:2] bus_address,
    output wire        bus_read,
    output wire [ 3:0] bus_write,
    output wire [31:0] bus_write_data,
    input  wire [31:0] bus_read_data
);
    reg writing = 1'b0, reading = 1'b0, fetching = 1'b0;
    wire start_write = awvalid && wvalid && !writing && !bvalid;

    assign {awready, wready, arready} = {writing, writing, reading};
    assign {bresp, rresp} = 0;
    assign bus_address = writing ? awaddr[15:2] : araddr[15:2];
    assign bus_read = reading;
    assign bus_write = writing && aresetn ? wstrb : 4'd0;
    assign bus_write_data = wdata;

    always @(posedge aclk) begin
        writing  <= start_write;
        bvalid   <= writing || (bvalid && !bready);
        reading  <= arvalid && !start_write && !reading && !fetching && !rvalid;
        fetching <= reading;
        rvalid   <= fetching || (rvalid && !rready);
        if (fetching) rdata <= bus_read_data;
        if (!aresetn) {writing, bvalid, reading, fetching, rvalid} <= 0;
    end

    wire unused = &{awaddr[1:0], araddr[1:0]};
endmodule
