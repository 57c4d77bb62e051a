export * from "../support/daemon.mjs";
