// Runs the virtual vehicle of vda-5050-lib: node vehicle.js BROKER_URL [TIME_LAPSE]
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const [brokerUrl = "mqtt://localhost:1883", timeLapse = "1"] = process.argv.slice(2);

const vehicle = new AgvController(
  { manufacturer: "acme", serialNumber: "agv1" },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl } },
  { agvAdapterType: VirtualAgvAdapter, publishStateInterval: 250, publishVisualizationInterval: 0 },
  { timeLapse: Number(timeLapse), tickRate: 20 },
);
vehicle.start().then(() => console.log("the vehicle is online"));
