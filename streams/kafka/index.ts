export { type JournalOptions, learnOnJournal } from './learn-on-journal.js';
export { type SinkOptions, kafkaSink } from './sink.js';
export { type SourceOptions, kafkaSource } from './source.js';
