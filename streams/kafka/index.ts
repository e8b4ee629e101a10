export { type SinkOptions, kafkaSink } from './sink.js';
export { type SourceOptions, kafkaSource } from './source.js';
