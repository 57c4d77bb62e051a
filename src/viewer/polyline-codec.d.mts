// The daemon serves this library beside the viewer's own modules.
export * from "@googlemaps/polyline-codec";
