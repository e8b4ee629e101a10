// The server says these in the page itself.
const { dataset } = document.body;

/** The markets are on Kafka, and take their input there. */
export const IS_READ_ONLY = 'readOnly' in dataset;
export const IS_DEMO = 'demo' in dataset;
