declare module 'saxen' {
  type Decode = (text: string) => string;

  export class Parser {
    on(
      event: 'openTag',
      listen: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): this;
    on(event: 'closeTag' | 'text' | 'cdata', listen: (text: string, decode: Decode) => void): this;
    write(xml: string): this;
    end(): void;
  }
}
