// The daemon serves this library beside the viewer's own modules.
export * from "terra-draw-maplibre-gl-adapter";
