import * as z from "zod";

/** What a tool gives back: text for a reader, the same as data, and pictures. */
export interface ToolResult {
  text: string;
  data?: unknown;
  images?: { bytes: Uint8Array; type: string }[];
  isError?: boolean;
}

/** One thing that MCP and `teasr term` both offer. */
export interface Tool<Context> {
  description: string;
  schema: z.ZodObject;
  isReadOnly: boolean;
  call(args: unknown, context: Context): Promise<ToolResult>;
}

export function toolFor<Context>() {
  return <Shape extends z.ZodRawShape>(
    description: string,
    shape: Shape,
    handle: (args: z.output<z.ZodObject<Shape>>, context: Context) => Promise<ToolResult>,
    isReadOnly = false,
  ): Tool<Context> => {
    const schema = z.strictObject(shape);
    return {
      description,
      schema,
      isReadOnly,
      async call(args, context) {
        const result = schema.safeParse(args ?? {});
        if (!result.success) throw new Error(z.prettifyError(result.error));
        return handle(result.data, context);
      },
    };
  };
}
