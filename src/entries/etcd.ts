export { type EtcdOptions, etcd } from "../sources/stores/etcd.js";
